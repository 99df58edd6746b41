-- What the book adds to Quarto's HTML: maths that needs no network, styles, scrolling tables and explorers.

if not quarto.doc.is_format("html") then return {} end

local function escaped(text)
  return (text:gsub("[&<>]", { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;" }))
end

-- With no maths left in the document, pandoc adds no script from the network.
function Math(math)
  local class = math.mathtype == "DisplayMath" and "display" or "inline"
  return pandoc.RawInline("html", ('<span class="math %s">%s</span>'):format(class, escaped(math.text)))
end

function Table(tbl)
  return pandoc.Div(tbl, { class = "scroll" })
end

function Meta(meta)
  local fonts = pandoc.List()
  for _, folder in ipairs({ "vendor/katex/fonts/", "vendor/libertinus/" }) do
    for _, file in ipairs(pandoc.system.list_directory(quarto.utils.resolve_path(folder))) do
      fonts:insert({ name = "fonts/" .. file, path = folder .. file })
    end
  end
  quarto.doc.add_html_dependency({
    name = "smallfisheries",
    scripts = { "vendor/katex/katex.min.js", "maths.js", "site.js" },
    stylesheets = { "vendor/katex/katex.min.css", "content.css", "site.css" },
    resources = fonts,
    head = '<link rel="icon" href="data:,">',
  })
  if meta.explorers then
    quarto.doc.add_html_dependency({
      name = "explorers",
      scripts = meta.explorers:map(function(script) return "explorers/" .. pandoc.utils.stringify(script) end),
      stylesheets = { "explorers/uplot/uPlot.min.css", "explorers/explorer.css" },
    })
  end
end
