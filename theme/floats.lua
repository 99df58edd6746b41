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

function Pandoc(doc)
  local blocks, open = pandoc.Blocks({}), false
  local function put(text) blocks:insert(pandoc.RawBlock("typst", text)) end
  for _, block in ipairs(doc.blocks) do
    if open and not is_prose(block) then
      put("]")
      open = false
    end
    if is_float(block) then
      put("#floating[")
      blocks:insert(block)
      put("][")
      open = true
    else
      blocks:insert(block)
    end
  end
  if open then put("]") end
  doc.blocks = blocks
  return doc
end
