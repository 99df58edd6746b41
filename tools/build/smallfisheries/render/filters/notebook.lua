-- Reduces the numbered book to Markdown that Jupyter shows, with a marker for each chapter, block and cell.

local function marker(name) return pandoc.RawBlock("markdown", "<!-- " .. name .. " -->") end

local function caption(element, blocks)
  local words, name = pandoc.utils.blocks_to_inlines(blocks), element.attributes.name
  if name then words = pandoc.Inlines({ pandoc.Strong(name .. "."), pandoc.Space() }) .. words end
  return pandoc.Blocks(#words > 0 and { pandoc.Para(words) } or {})
end

local function has_cell(blocks)
  local found = false
  blocks:walk({ RawBlock = function(raw) found = found or raw.format == "markdown" end })
  return found
end

local function without_comments(raw)
  if raw.format ~= "html" or raw.text:match("^<!%-%-") then return {} end
end

local elements = {
  RawInline = without_comments,
  RawBlock = without_comments,
  Link = function(link)
    return link.target:match("^%a+:") and pandoc.Link(link.content, link.target) or link.content
  end,
  Note = function(note)
    return pandoc.Inlines(" (") .. pandoc.utils.blocks_to_inlines(note.content) .. pandoc.Inlines(")")
  end,
  -- What only Quarto numbers, such as a theorem, is named by its label.
  Cite = function(cite)
    local id = cite.citations[1].id
    return pandoc.utils.stringify(cite):find(id .. "?", 1, true) and pandoc.Code(id) or cite.content
  end,
  Span = function(span)
    if span.classes:includes("equation") then
      return pandoc.Math("DisplayMath", span.content[1].text .. "\\tag{" .. span.attributes.number .. "}")
    elseif span.classes:includes("tag") then
      return pandoc.Strong(span.content .. { pandoc.Str(".") })
    elseif span.classes:includes("overturned") then
      return pandoc.Strikeout(span.content)
    end
    return span.content
  end,
  Image = function(image) return pandoc.Image(image.attributes["fig-alt"] or {}, image.attributes.written) end,
  Header = function(header)
    local number = header.attributes.number
    return pandoc.Header(header.level, number and pandoc.Inlines(number .. " ") .. header.content or header.content)
  end,
  Figure = function(figure) return figure.content .. caption(figure, figure.caption.long) end,
  Table = function(tbl)
    local bare = pandoc.Table({ long = {} }, tbl.colspecs, tbl.head, tbl.bodies, tbl.foot)
    return pandoc.Blocks({ bare }) .. caption(tbl, tbl.caption.long)
  end,
  Div = function(div)
    local kind = (div.classes[1] or ""):match("^callout%-(%a+)")
    if div.attributes.cell then
      return pandoc.Blocks({ marker("cell " .. div.attributes.cell) }) .. caption(div, div.content)
    elseif div.identifier == "refs" then
      return {}
    elseif div.attributes.name then
      return div.content .. caption(div, { div.content:remove() })
    elseif kind then
      local title = pandoc.read(div.attributes.title or kind:gsub("^%l", string.upper), "markdown-fancy_lists")
      div.content:insert(1, pandoc.Para(pandoc.Strong(pandoc.utils.blocks_to_inlines(title.blocks))))
      return has_cell(div.content) and div.content or pandoc.BlockQuote(div.content)
    end
    return div.content
  end,
}

function Pandoc(doc)
  local blocks = pandoc.Blocks({})
  for _, chapter in ipairs(doc.blocks) do
    if chapter.t == "Div" and chapter.classes:includes("chapter") then
      blocks:insert(marker("chapter"))
      for _, block in ipairs(chapter.content:walk(elements)) do blocks:extend({ block, marker("block") }) end
    end
  end
  return pandoc.Pandoc(blocks)
end
