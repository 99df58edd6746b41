-- What the book needs in Word, beyond the styles in word.docx.

if FORMAT ~= "docx" then return {} end

-- Word cannot fold code.
function CodeBlock(code)
  if code.classes:includes("cell-code") then return {} end
end

-- Word sets a figure in a cell with margins, which one as wide as the page would overflow.
function Image(image)
  if image.attributes.width or not image.src:match("_files/figure%-") then return end
  local size = pandoc.image.size(select(2, pandoc.mediabag.fetch(image.src)))
  if size.width / size.dpi_horz > 6 then image.attributes.width = "96%" end
  return image
end

-- Quarto wraps a table and its caption in a cell, which centres every column and hinders page breaks.
function Table(wrapper)
  local rows = wrapper.bodies[1] and wrapper.bodies[1].body or {}
  if #wrapper.colspecs ~= 1 or #rows ~= 1 then return end
  local content, wraps = rows[1].cells[1].contents, false
  content:walk({ Table = function() wraps = true end })
  if wraps then return content end
end

-- Pandoc gives a tight list the small type of a table's cells.
local function loosened(list)
  return list:walk({ Plain = function(plain) return pandoc.Para(plain.content) end })
end
BulletList, OrderedList = loosened, loosened

-- Pandoc's own table of contents stays empty until a reader tells Word to update it.
function Pandoc(doc)
  if doc.meta.article then return end
  local contents = pandoc.Blocks({})
  for _, block in ipairs(doc.blocks) do
    if block.t == "Header" and block.level <= 2 then
      local line = pandoc.Para(pandoc.Link(block.content, "#" .. block.identifier))
      local style = block.level == 1 and "Contents Chapter" or "Contents Section"
      contents:insert(pandoc.Div(line, { ["custom-style"] = style }))
    end
  end
  doc.blocks = contents .. doc.blocks
  return doc
end
