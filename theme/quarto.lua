-- What Quarto's HTML needs to match the built-in engine's: local maths, scrolling tables, downloads.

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

local function add_assets()
  local fonts = pandoc.system.list_directory(quarto.utils.resolve_path("vendor/katex/fonts"))
  quarto.doc.add_html_dependency({
    name = "smallfisheries",
    scripts = { "vendor/katex/katex.min.js", "maths.js" },
    stylesheets = { "vendor/katex/katex.min.css", "content.css" },
    resources = pandoc.List(fonts):map(function(font)
      return { name = "fonts/" .. font, path = "vendor/katex/fonts/" .. font }
    end),
    head = '<link rel="icon" href="data:,">',
  })
end

function Pandoc(doc)
  add_assets()
  local pdf = quarto.project.offset .. "/" .. pandoc.utils.stringify(doc.meta.book["output-file"]) .. ".pdf"
  local links = ('<a href="%s">The book as a PDF</a>'):format(pdf)
  local source = assert(io.open(quarto.doc.input_file))
  if source:read("a"):find("`{python}", 1, true) then
    local notebook = pandoc.path.filename(quarto.doc.input_file):gsub("qmd$", "ipynb")
    links = links .. ('<a href="%s" download>This chapter as a notebook</a>'):format(notebook)
  end
  source:close()
  doc.blocks:insert(1, pandoc.RawBlock("html", '<div class="downloads">' .. links .. "</div>"))
  return doc
end
