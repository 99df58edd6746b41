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
