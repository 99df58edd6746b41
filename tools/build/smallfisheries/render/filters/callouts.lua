-- Draws a callout, with the `notice` of theme/style.typ or of theme/page.css.

function Div(div)
  local kind = (div.classes[1] or ""):match("^callout%-(%a+)$")
  if not kind then return end
  local words = div.attributes.title or kind:gsub("^%l", string.upper)
  local title = pandoc.utils.blocks_to_inlines(pandoc.read(words, "markdown-fancy_lists").blocks)
  if FORMAT == "typst" then
    local opening = { pandoc.RawInline("typst", '#notice("' .. kind .. '")['), pandoc.Span(title), pandoc.RawInline("typst", "][") }
    return pandoc.Blocks({ pandoc.Plain(opening) }) .. div.content .. { pandoc.RawBlock("typst", "]") }
  end
  div.content:insert(1, pandoc.Div(pandoc.Plain(title), { class = "notice-title" }))
  return pandoc.Div(div.content, { class = "notice notice-" .. kind, role = "note" })
end
