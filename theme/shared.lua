-- Callouts, labels, escapes, image sizes and explorers, so that Quarto and the built-in engine draw them alike.

local typst = FORMAT == "typst"

local function enclose(raw, opening, content)
  return pandoc.List({ raw("typst", opening) }) .. content .. { raw("typst", "]") }
end

function Span(span)
  if not (typst or FORMAT:match("html")) then  -- No style sheet of ours reaches the other formats.
    if span.classes:includes("overturned") then return pandoc.Strikeout(span.content) end
    if span.classes[1] == "tag" then return pandoc.Strong(span.content .. { pandoc.Str(".") }) end
  end
  local call
  if span.classes:includes("overturned") then
    call = "#overturned["
  elseif span.classes[1] == "tag" then
    call = '#tag("' .. span.classes[2] .. '")['
  end
  if typst and call then
    -- The semicolon keeps a following bracket or full stop out of the call.
    return enclose(pandoc.RawInline, call, span.content) .. { pandoc.RawInline("typst", ";") }
  end
end

function Div(div)
  local kind = (div.classes[1] or ""):match("^callout%-(%a+)$")
  -- Quarto draws the richer kinds itself: those that fold, have a label, or take their title from a heading.
  local plain = div.identifier == "" and #div.classes == 1 and #div.attributes == (div.attributes.title and 1 or 0)
  if not kind or kind == "caution" or not plain or (div.content[1] or {}).t == "Header" then return end
  if not (typst or FORMAT:match("html")) then return end
  local words = div.attributes.title or kind:gsub("^%l", string.upper)
  local title = pandoc.utils.blocks_to_inlines(pandoc.read(words, "markdown-fancy_lists").blocks)
  if typst then
    local opening = pandoc.Plain(enclose(pandoc.RawInline, '#notice("' .. kind .. '")[', title))
    opening.content:insert(pandoc.RawInline("typst", "["))
    return pandoc.Blocks({ opening }) .. div.content .. { pandoc.RawBlock("typst", "]") }
  end
  div.content:insert(1, pandoc.Div(pandoc.Plain(title), { class = "notice-title" }))
  return pandoc.Div(div.content, { class = "notice notice-" .. kind, role = "note" })
end

-- Pandoc leaves some text for Typst to misread: list markers that open a cell or caption, and shorthands.
function Inlines(inlines)
  if not typst then return end
  for index, inline in ipairs(inlines) do
    local text = inline.t == "Str" and inline.text or ""
    local marker = index == 1 and (text:match("^[=+/-]") or (text .. " "):match("^%d+%. "))
    if marker or text:match("%.%.%.") or text:match("%-%?") or (" " .. text):match("[^%w]%-%d") then
      inlines[index] = pandoc.RawInline("typst", (text:gsub("[!-/:-@[-`{-~]", "\\%0")))
    end
  end
  return inlines
end

-- A figure that a cell drew fills the text width. An image file keeps the size it was given.
function Image(image)
  if not (image.src:match("_files/figure%-") or image.src:match("figures/fig%-")) then return end
  image.attributes.height = nil
  image.attributes.width = FORMAT == "docx" and "96%" or "100%"  -- Word sets it in a cell with margins.
  return image
end

local has_explorer = false

-- A cell gives an explorer's data as a comment, which only the HTML has a use for.
function RawBlock(raw)
  local data = raw.text:match("^<!%-%- explorer (.*) %-%->%s*$")
  if not data then return end
  if not FORMAT:match("html") then return {} end
  has_explorer = true
  return pandoc.Div({}, { ["data-explorer"] = data })
end

-- page.html and quarto.lua load the scripts listed here.
function Meta(meta)
  if not has_explorer then return end
  meta.explorers = pandoc.List({
    "uplot/uPlot.iife.min.js", "explorer.js", "project.js", "closures.js", "integrate.js", "patches.js",
  })
  return meta
end
