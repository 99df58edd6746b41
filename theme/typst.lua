-- What Quarto alone would get wrong in the PDF: an equation's own tag, TeX that it cannot set, and spaces in paths.

if FORMAT ~= "typst" then return {} end

local function raw(text) return pandoc.RawInline("typst", text) end

local function is_understood(math)
  return not math.text:find("\\", 1, true) or not pandoc.write(pandoc.Pandoc(math), "typst"):match("^\\%$")
end

function Math(math)
  local start, tags = math.text:match("%S[^\n]*") or "", pandoc.List()
  local function shown(star, label) return star == "*" and label:sub(2, -2) or "(" .. label:sub(2, -2) .. ")" end
  local bare = math.text:gsub("\\tag(%*?)%s*(%b{})", function(...) tags:insert(shown(...)) return "" end)
  -- Typst gives an equation one number, so several tags follow their lines instead.
  math.text = #tags == 1 and bare or math.text:gsub("\\tag(%*?)%s*(%b{})", function(...)
    return "\\qquad\\text{" .. shown(...) .. "}"
  end)
  if not is_understood(math) then  -- post_render.py looks for this comment.
    return { raw("/* TeX: " .. start:gsub("%W", function(byte) return ("%%%02X"):format(byte:byte()) end) .. " */"), math }
  elseif #tags == 1 then
    local label = pandoc.utils.blocks_to_inlines(pandoc.read(tags[1], "markdown-fancy_lists").blocks)
    return { raw("#tagged["), pandoc.Span(label), raw("]["), math, raw("];") }
  end
  return math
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
