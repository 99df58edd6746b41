-- Hands each figure or table, with the prose that follows it in its section, to `floating` in style.typ.

if FORMAT ~= "typst" then return {} end

local function is_float(block)
  if block.t == "Table" then return pandoc.utils.stringify(block.caption.long):find("{#tbl%-") end
  if block.t ~= "Div" and block.t ~= "Figure" then return false end
  local in_a_column = block.classes:find_if(function(class) return class:find("column%-") end)
  local kind = block.identifier:gsub("^cell%-", ""):sub(1, 4)
  return not in_a_column and (kind == "fig-" or kind == "tbl-")
end

-- A heading ends the section, and a shortcode or raw Typst may break the page, which a block cannot.
local function is_prose(block)
  local prose = not is_float(block)
  local function stop() prose = false end
  local function stop_if_typst(raw) if raw.format == "typst" and raw.text:find("page") then stop() end end
  pandoc.Blocks({ block }):walk({
    Header = stop, RawBlock = stop_if_typst, RawInline = stop_if_typst,
    Span = function(span) if span.classes:includes("quarto-shortcode__") then stop() end end,
    Div = function(div) if div.classes:includes("landscape") then stop() end end,
  })
  return prose
end

local function has_words(block)
  return block.t == "Para" or block.t == "BulletList" or block.t == "OrderedList"
end

-- With no words after it, a figure has nothing to change places with.
function Pandoc(doc)
  local blocks, index = doc.blocks, 1
  local function put(at, text) blocks:insert(at, pandoc.RawBlock("typst", text)) end
  while index <= #blocks do
    local last, is_followed = index, false
    while is_float(blocks[index]) and blocks[last + 1] and is_prose(blocks[last + 1]) do
      last = last + 1
      is_followed = is_followed or has_words(blocks[last]) and pandoc.utils.stringify(blocks[last]) ~= ""
    end
    if is_followed then
      put(last + 1, "]")
      put(index + 1, "][")
      put(index, "#floating[")
      last = last + 3
    end
    index = last + 1
  end
  doc.blocks = blocks
  return doc
end
