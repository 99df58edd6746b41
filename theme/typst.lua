-- What Quarto alone would get wrong in the PDF: an equation's own tag, TeX that it cannot set, and spaces in paths.

if FORMAT ~= "typst" then return {} end

local function raw(text) return pandoc.RawInline("typst", text) end

local function is_understood(math)
  return not math.text:find("\\", 1, true) or not pandoc.write(pandoc.Pandoc(math), "typst"):match("^\\%$")
end

-- Typst gives an equation one number, so a tag follows its line if there are others, or a label.
local function tagged(math, labelled)
  local start, tags = math.text:match("%S[^\n]*") or "", pandoc.List()
  local function shown(star, label) return star == "*" and label:sub(2, -2) or "(" .. label:sub(2, -2) .. ")" end
  local bare = math.text:gsub("\\tag(%*?)%s*(%b{})", function(...) tags:insert(shown(...)) return "" end)
  local is_its_number = #tags == 1 and not labelled
  math.text = is_its_number and bare or math.text:gsub("\\tag(%*?)%s*(%b{})", function(...)
    return "\\qquad\\text{" .. shown(...) .. "}"
  end)
  if not is_understood(math) then  -- post_render.py looks for this comment.
    return { raw("/* TeX: " .. start:gsub("%W", function(byte) return ("%%%02X"):format(byte:byte()) end) .. " */"), math }
  elseif is_its_number then
    local label = pandoc.utils.blocks_to_inlines(pandoc.read(tags[1], "markdown-fancy_lists").blocks)
    return { raw("#tagged["), pandoc.Span(label), raw("]["), math, raw("];") }
  end
  return { math }
end

function Inlines(inlines)
  if not inlines:find_if(function(inline) return inline.t == "Math" end) then return end
  local result = pandoc.Inlines({})
  for index, inline in ipairs(inlines) do
    local function is_label(at) return inlines[at] and inlines[at].t == "Str" and inlines[at].text:match("^{#eq%-") end
    result:extend(inline.t == "Math" and tagged(inline, is_label(index + 1) or is_label(index + 2)) or { inline })
  end
  return result
end

-- A listing with a title is a fold, which paper has none of.
function CodeBlock(code)
  if code.classes:includes("listing") then return {} end
end

function Image(image)
  if image.src:match("^%a+:") then return end
  image.src = image.src:gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end)
  return image
end
