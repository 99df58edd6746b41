-- Callouts, labels and image sizes, so that Quarto and the built-in engine draw them alike.

local typst = FORMAT == "typst"

local function enclose(raw, opening, content)
  return pandoc.List({ raw("typst", opening) }) .. content .. { raw("typst", "]") }
end

function Span(span)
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
  if not kind then return end
  local words = div.attributes.title or kind:gsub("^%l", string.upper)
  local title = pandoc.utils.blocks_to_inlines(pandoc.read(words, "markdown-fancy_lists").blocks)
  if typst then
    local opening = pandoc.Plain(enclose(pandoc.RawInline, '#callout("' .. kind .. '")[', title))
    opening.content:insert(pandoc.RawInline("typst", "["))
    return pandoc.Blocks({ opening }) .. div.content .. { pandoc.RawBlock("typst", "]") }
  end
  div.content:insert(1, pandoc.Div(pandoc.Plain(title), { class = "remark-title" }))
  return pandoc.Div(div.content, { class = "remark remark-" .. kind, role = "note" })
end

function Image(image)
  image.attributes.height = nil
  image.attributes.width = "100%"
  return image
end
