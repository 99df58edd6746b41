-- Puts the version, date, licence and citation into the text. The build reads them from CITATION.cff.

local file = io.open((os.getenv("SMALLFISHERIES_RUN") or "") .. "/citation.json")
if not file then return {} end
local citation = pandoc.json.decode(file:read("a"), false)
file:close()
if citation.bibtex == "" then return {} end

local citable = false

function Div(div)
  if div.identifier ~= "citation" then return end
  citable = true
  div.content = {
    pandoc.Para(citation.message),
    pandoc.BlockQuote(pandoc.Para(citation.reference)),
    pandoc.CodeBlock(citation.bibtex, { class = "bibtex" }),
    pandoc.Para(citation.imprint),
  }
  return div
end

function Meta(meta)
  meta.imprint = { citable = citable }
  for _, name in ipairs({ "version", "date", "licence" }) do meta.imprint[name] = pandoc.Inlines(citation[name]) end
  local year, month, day = citation.released:match("(%d+)-(%d+)-(%d+)")
  meta.imprint.released = year and { year = year, month = (month:gsub("^0", "")), day = (day:gsub("^0", "")) }
  return meta
end
