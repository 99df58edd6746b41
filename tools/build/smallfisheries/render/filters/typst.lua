-- Writes the figures, tables, equations and appendices that theme/style.typ expects.

local function raw(text) return pandoc.RawInline("typst", text) end
local function raw_block(text) return pandoc.RawBlock("typst", text) end
local function quoted(text) return '"' .. text:gsub('["\\]', "\\%0") .. '"' end

local function float(element, kind, noun, content)
  local caption = pandoc.Span(pandoc.utils.blocks_to_inlines(element.caption.long))
  local opening = ('#figure(kind: "quarto-float-%s", supplement: [%s], caption: ['):format(kind, noun)
  local label = element.identifier ~= "" and "<" .. element.identifier .. ">" or ""
  return pandoc.Blocks({ pandoc.Plain({ raw(opening), caption, raw("])[") }) })
    .. content .. { raw_block("]" .. label) }
end

local elements = {
  -- Pandoc's own writer drops the alt text.
  Image = function(image)
    local alt = quoted(image.attributes["fig-alt"])
    local size, unit = (image.attributes.width or ""):match("^([%d.]+)(.*)")
    local width = not size and "auto" or (unit == "" or unit == "px") and size * 0.75 .. "pt" or size .. unit
    return raw("#box(image(" .. quoted(image.src) .. ", width: " .. width .. ", alt: " .. alt .. "))")
  end,
  Figure = function(figure) return float(figure, "fig", "Figure", figure.content) end,
  Table = function(tbl)
    local bare = pandoc.Table({ long = {} }, tbl.colspecs, tbl.head, tbl.bodies, tbl.foot, { class = "typst:no-figure" })
    return #tbl.caption.long > 0 and float(tbl, "tbl", "Table", pandoc.Blocks(bare)) or bare
  end,
  Span = function(span)
    if not span.classes:includes("equation") then return end
    local opening = raw("#math.equation(block: true, numbering: equation-numbering)[")
    return { opening, span.content[1], raw("]<" .. span.identifier .. ">") }
  end,
  CodeBlock = function(code)
    if code.classes:includes("cell-code") then return {} end
  end,
}

function Pandoc(doc)
  local blocks, in_appendices = pandoc.Blocks({}), false
  for _, chapter in ipairs(doc.blocks) do
    if chapter.attributes.appendix == "True" and not in_appendices then
      blocks:insert(raw_block("#show: appendices\n#heading(level: 1, numbering: none)[Appendices]"))
      in_appendices = true
    end
    blocks:extend(chapter.content:walk(elements))
  end
  return pandoc.Pandoc(blocks, doc.meta)
end
