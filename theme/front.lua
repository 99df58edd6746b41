-- Gives quarto.typ what the PDF's front matter needs: its chapters, and its words in the book's language.

if FORMAT ~= "typst" then return {} end

local function words(meta)
  local language, crossref = quarto.doc.language, meta.crossref or {}
  local function term(own, name) return own or pandoc.Inlines(language[name]) end
  return {
    contents = term(meta["toc-title"], "toc-title-document"),
    figures = term(crossref["lof-title"], "crossref-lof-title"),
    tables = term(crossref["lot-title"], "crossref-lot-title"),
    abstract = term(meta["abstract-title"], "section-title-abstract"),
    chapter = term(crossref["ch-prefix"], "crossref-ch-prefix"),
    section = term(crossref["sec-prefix"], "crossref-sec-prefix"),
    appendix = term(crossref["appendix-title"] or meta["appendix-title"], "crossref-apx-prefix"),
  }
end

local function opens_front_matter(header)
  return header.classes:includes("front-matter") or header.identifier:find("^acknowledge?ments?$")
end

function Pandoc(doc)
  local meta, front, body = doc.meta, pandoc.Blocks({}), pandoc.Blocks({})
  meta["is-book"], meta.words = (meta.crossref or {}).chapters, words(meta)
  if not meta["is-book"] then return doc end

  local target, has_thanks = body, false
  for _, block in ipairs(doc.blocks) do
    if block.t == "Header" and block.level == 1 then
      target = opens_front_matter(block) and front or body
      has_thanks = has_thanks or block.identifier:find("^acknowledg")
    elseif block.t == "RawBlock" and (block.text:find("^#show: appendices") or block.text:find("^#part%[")) then
      target = body
    end
    target:insert(block)
  end
  if pandoc.utils.stringify(meta.acknowledgements or "") ~= "" and not has_thanks then
    front:insert(pandoc.Header(1, meta["acknowledgements-title"] or "Acknowledgements"))
    local thanks = meta.acknowledgements
    front:extend(pandoc.utils.type(thanks) == "Blocks" and thanks or { pandoc.Para(thanks) })
  end
  meta["front-matter"], doc.blocks = front, body
  return doc
end
