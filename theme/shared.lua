-- The book's own elements under either engine: tags, overturned words, explorers, and escapes for Typst.

local typst = FORMAT == "typst"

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
    return { pandoc.RawInline("typst", call) } .. span.content .. { pandoc.RawInline("typst", "];") }
  end
end

-- Pandoc leaves some text for Typst to misread: list markers that open a cell or caption, shorthands,
-- and an apostrophe after a digit, which it would take for a prime.
function Inlines(inlines)
  if not typst then return end
  for index, inline in ipairs(inlines) do
    local text = inline.t == "Str" and inline.text or ""
    local marker = index == 1 and (text:match("^[=+/-]") or (text .. " "):match("^%d+%. "))
    if marker or text:match("%.%.%.") or text:match("%-%?") or text:match("%d’") or (" " .. text):match("[^%w]%-%d") then
      inlines[index] = pandoc.RawInline("typst", (text:gsub("[!-/:-@[-`{-~]", "\\%0")))
    end
  end
  return inlines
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
