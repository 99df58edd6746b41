-- Cuts the chapter named by `page` out of the book, and gives the template its navigation.

local function captioned(element, content)
  local name = pandoc.Span(element.attributes.name .. ".", { class = "caption-number" })
  local words = pandoc.Inlines({ name, pandoc.Space() }) .. pandoc.utils.blocks_to_inlines(element.caption.long)
  return pandoc.Figure(content, { long = { pandoc.Plain(words) } }, { id = element.identifier })
end

local elements = {
  Header = function(header)
    local number = header.attributes.number
    if not number then return end
    header.content = { pandoc.Span(number, { class = "header-section-number" }), pandoc.Space() } .. header.content
    return header
  end,
  Span = function(span)
    if not span.classes:includes("equation") then return end
    local tex = span.content[1].text .. "\\tag{" .. span.attributes.number .. "}"
    return pandoc.Span(pandoc.Math("DisplayMath", tex), { id = span.identifier })
  end,
  CodeBlock = function(code)
    if not code.classes:includes("cell-code") then return end
    return { pandoc.RawBlock("html", "<details><summary>Code</summary>"), code, pandoc.RawBlock("html", "</details>") }
  end,
  Figure = function(figure)
    if figure.attributes.name then return captioned(figure, figure.content) end
  end,
  Table = function(tbl)
    if not tbl.attributes.name then return pandoc.Div(tbl, { class = "scroll" }) end
    local bare = pandoc.Table({ long = {} }, tbl.colspecs, tbl.head, tbl.bodies, tbl.foot)
    local figure = captioned(tbl, { pandoc.Div(bare, { class = "scroll" }) })
    -- The caption goes above the table, outside the part that scrolls.
    return {
      pandoc.RawBlock("html", '<figure id="' .. figure.identifier .. '"><figcaption>'), figure.caption.long[1],
      pandoc.RawBlock("html", "</figcaption>"), figure.content[1], pandoc.RawBlock("html", "</figure>"),
    }
  end,
}

local function entry(header, url)
  return { url = url, number = header.attributes.number, title = header.content }
end

function Pandoc(doc)
  local meta, page = doc.meta, doc.meta.page or ""
  local up = page:gsub("[^/]*$", ""):gsub("[^/]+", "..")
  local homes, contents, body, current = {}, pandoc.List(), nil, nil

  for index, chapter in ipairs(doc.blocks) do
    local url = up .. chapter.attributes.file:gsub("%a+$", "html")
    local here = chapter.attributes.file == page
    local function record(element) homes["#" .. element.identifier] = here and "" or url end
    chapter:walk({ Header = record, Figure = record, Table = record, Span = record, Div = record })
    if page ~= "" then
      local line = entry(chapter.content[1], url)
      line.divider = index > 1 and chapter.attributes.appendix ~= doc.blocks[index - 1].attributes.appendix
      line.current = here
      line.sections = here and chapter.content
        :filter(function(block) return block.t == "Header" and block.level == 2 end)
        :map(function(header) return entry(header, "#" .. header.identifier) end)
      contents:insert(line)
    end
    if here then body, current = chapter.content, index end
  end

  if page ~= "" then
    meta.contents, meta.previous, meta.next = contents, contents[current - 1], contents[current + 1]
    meta.up, meta.chapter = up, pandoc.utils.stringify(contents[current].title)
  end
  function elements.Link(link)
    link.target = (homes[link.target] or "") .. link.target
    return link
  end
  function elements.Image(image)
    return pandoc.Image(image.attributes["fig-alt"], up .. image.src, "", { width = image.attributes.width })
  end
  return pandoc.Pandoc(body:walk(elements), meta)
end
