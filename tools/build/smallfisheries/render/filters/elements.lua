-- Reads what Quarto reads and plain pandoc does not: equation labels, tables in HTML, hidden content and image paths.

-- Joins `$$ ... $$ {#eq-label}`, which pandoc reads as maths followed by a word, into one labelled span.
function Inlines(inlines)
  for index = #inlines, 2, -1 do
    local id = inlines[index].t == "Str" and inlines[index].text:match("^{#(eq%-.+)}$")
    local before = inlines[index - 1].t == "Space" and index - 2 or index - 1
    if id and inlines[before] and inlines[before].mathtype == "DisplayMath" then
      inlines[index] = pandoc.Span({ inlines[before] }, { id = id, class = "equation" })
      inlines[before] = pandoc.Str("")
    end
  end
  return inlines
end

-- A DataFrame arrives as HTML, followed by an empty table if it has a caption and a label.
function Blocks(blocks)
  for index = #blocks, 1, -1 do
    if blocks[index].t == "CodeBlock" and blocks[index].classes:includes("html-table") then
      pandoc.read(blocks[index].text, "html"):walk({ Table = function(tbl) blocks[index] = tbl end })
      blocks[index].attr = {}
      if blocks[index + 1] and blocks[index + 1].t == "Table" then
        local captioned = blocks:remove(index + 1)
        blocks[index].caption, blocks[index].attr = captioned.caption, captioned.attr
      end
    end
  end
  return blocks
end

-- What the web page would hide is hidden everywhere.
local function is_hidden(element)
  local when, unless = element.attributes["when-format"], element.attributes["unless-format"]
  local applies = (not when or when:match("^html")) and not (unless and unless:match("^html"))
  return element.classes:includes(applies and "content-hidden" or "content-visible")
end

function Span(span)
  if is_hidden(span) then return {} end
end

-- The title of a tab or a callout is no section.
local function without_sections(div)
  if not (div.classes:includes("panel-tabset") or (div.classes[1] or ""):match("^callout")) then return end
  return div:walk({ Header = function(header) return pandoc.Para(pandoc.Strong(header.content)) end })
end

-- An image is named from its chapter's folder, or with a leading slash from the book's.
function Div(chapter)
  -- A notebook's hidden cells must still run.
  if is_hidden(chapter) then return chapter.content:filter(function(block) return block.t == "Div" and block.attributes.cell end) end
  if not chapter.classes:includes("chapter") then return without_sections(chapter) end
  local folder = chapter.attributes.file:gsub("[^/]*$", "")
  return chapter:walk({
    Image = function(image)
      image.attributes.written = image.src
      local path = image.src:gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end)
      local names = pandoc.List()
      for name in (path:match("^/(.*)") or folder .. path):gmatch("[^/]+") do
        if name == ".." and #names > 0 then names:remove() elseif name ~= "." then names:insert(name) end
      end
      image.src = table.concat(names, "/")
      return image
    end,
  })
end
