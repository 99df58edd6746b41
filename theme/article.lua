-- Makes a chapter stand alone, for `make article`: a title, an abstract, references, and a note on the book.

local function is_abstract(block)
  return block.t == "Div" and block.attributes.title == "Abstract"
end

local function own_labels(doc)
  local labels = {}
  local function note(element) labels[element.identifier] = true end
  doc:walk({
    Header = note, Div = note, Figure = note, Image = note, Table = note,
    Str = function(str) labels[str.text:match("^{#([%w_-]+)") or ""] = true end,  -- of an equation or a table
  })
  return labels
end

-- The book's other chapters keep their numbers, and are said to be in the book.
local function pointing_to_the_book(labels, names, title)
  return function(cite)
    local words, outside = pandoc.Inlines({}), false
    for index, citation in ipairs(cite.citations) do
      local name = not labels[citation.id] and names["@" .. citation.id]
      if index > 1 then words:extend(pandoc.Inlines(", ")) end
      words:extend(citation.prefix .. pandoc.Inlines(#citation.prefix > 0 and " " or ""))
      if citation.id == title then
        words:extend(pandoc.Inlines("this article"))
      elseif name then
        words:extend(name .. pandoc.Inlines(" of the book"))
      else
        words:insert(pandoc.Cite("@" .. citation.id, { pandoc.Citation(citation.id, "NormalCitation") }))
      end
      words:extend(citation.suffix)
      outside = outside or name or citation.id == title
    end
    if outside then return words end
  end
end

-- In a style that cites by number, "as @key shows" would lose its subject.
local function naming_the_authors(doc)
  local names = {}
  for _, work in ipairs(pandoc.utils.references(doc)) do
    local people = pandoc.List(work.author or work.editor or {}):map(function(each) return each.family or each.literal end)
    names[work.id] = #people > 2 and people[1] .. " et al." or table.concat(people, " and ")
  end
  return function(cite)
    local first = cite.citations[1]
    if first.mode ~= "AuthorInText" or not names[first.id] then return end
    first.mode = "NormalCitation"
    return pandoc.Inlines(names[first.id] .. " ") .. { cite }
  end
end

local function as_an_article(inlines)
  for index = 3, #inlines do
    local first, word = inlines[index - 2], inlines[index]
    if first.t == "Str" and first.text:find("^%(?[Tt]his$") and word.t == "Str" and word.text:find("^chapter%f[%A]") then
      word.text = word.text:gsub("^chapter", "article")
    end
  end
  return inlines
end

function Pandoc(doc)
  local meta, title = doc.meta, nil
  local heading, at = doc.blocks:find_if(function(block) return block.t == "Header" and block.level == 1 end)
  if heading then
    meta.title, title = heading.content, heading.identifier
    doc.blocks:remove(at)
  end
  doc = doc:walk({
    Header = function(header)
      header.level = math.max(1, header.level - 1)
      return header
    end,
    Inlines = as_an_article,
  })
  doc = doc:walk({ Cite = pointing_to_the_book(own_labels(doc), meta.article.names, title) })
  meta = doc.meta

  local abstract, place = doc.blocks:find_if(is_abstract)
  meta.abstract = abstract and doc.blocks:remove(place).content or meta.abstract
  -- A journal prints the abstract alone, so that is where its terms are explained.
  if meta["article-note"] then
    meta.abstract = pandoc.Blocks(pandoc.Para(quarto.utils.as_inlines(meta["article-note"]))) .. quarto.utils.as_blocks(meta.abstract or {})
  end
  meta.acknowledgements, meta["article-note"] = nil, nil  -- Their citations would be listed.
  local note = pandoc.Inlines({ pandoc.Emph("The book") }) .. pandoc.Inlines(" is the whole study: ") .. meta.article.book
  doc.blocks:insert(1, pandoc.BlockQuote(pandoc.Para(note)))
  doc.blocks:insert(pandoc.Header(1, quarto.doc.language["section-title-references"], { class = "unnumbered" }))
  doc.blocks:insert(pandoc.Div({}, { id = "refs" }))
  doc.meta = meta
  return meta.article.numeric and doc:walk({ Cite = naming_the_authors(doc) }) or doc
end
