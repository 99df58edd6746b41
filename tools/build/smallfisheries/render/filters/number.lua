-- Numbers headings, figures, tables and equations as Quarto does, then resolves references and citations.

local names = {}
local counts = { chapter = 0, appendix = 0 }

local function next_chapter(appendix)
  local kind = appendix and "appendix" or "chapter"
  counts[kind] = counts[kind] + 1
  return appendix and string.char(64 + counts[kind]) or tostring(counts[kind])
end

local function number_chapter(chapter)
  local appendix = chapter.attributes.appendix == "True"
  local prefix, section, subsection = nil, 0, 0
  local seen = { Figure = 0, Table = 0, Equation = 0 }

  local function name(element, noun, number)
    element.attributes.number = number
    names[element.identifier] = noun .. "\u{a0}" .. number
    return element
  end

  local function count(element, noun)
    if element.identifier == "" then return element end
    seen[noun] = seen[noun] + 1
    name(element, noun, (prefix and prefix .. "." or "") .. seen[noun])
    element.attributes.name = names[element.identifier]
    return element
  end

  return chapter:walk({
    Header = function(header)
      local chapterless = not prefix and (header.level > 1 or chapter.attributes.file == "")
      if header.classes:includes("unnumbered") or chapterless then
        header.classes = { "unnumbered" }
        return header
      elseif header.level == 1 then
        prefix = next_chapter(appendix)
        return name(header, appendix and "Appendix" or "Chapter", prefix)
      elseif header.level == 2 then
        section, subsection = section + 1, 0
        return name(header, "Section", prefix .. "." .. section)
      end
      if header.level == 3 then subsection = subsection + 1 end
      name(header, "Section", prefix .. "." .. section .. "." .. subsection)
      -- A deeper heading goes by the number of the section that holds it.
      if header.level > 3 then header.classes, header.attributes.number = { "unnumbered" }, nil end
      return header
    end,
  }):walk({
    traverse = "topdown",
    -- Only a notebook's text has these. The panels of one go by its name.
    Div = function(div)
      local noun = ({ fig = "Figure", tbl = "Table" })[div.identifier:match("^(%a+)%-")]
      if not noun then return end
      count(div, noun)
      div.content:walk({ Figure = function(panel) names[panel.identifier] = div.attributes.name end })
      return div, false
    end,
    Figure = function(figure) return count(figure, "Figure") end,
    Table = function(tbl)
      local column = 0
      for width in (tbl.attributes["tbl-colwidths"] or ""):gmatch("[%d.]+") do
        column = column + 1
        if tbl.colspecs[column] then tbl.colspecs[column][2] = width / 100 end
      end
      tbl.attributes["tbl-colwidths"] = nil
      return count(tbl, "Table")
    end,
    Span = function(span)
      if span.classes:includes("equation") then return count(span, "Equation") end
    end,
  })
end

function Pandoc(doc)
  doc.blocks = doc.blocks:map(number_chapter)
  return pandoc.utils.citeproc(doc:walk({
    Cite = function(cite)
      local id = cite.citations[1].id
      if names[id] then return pandoc.Link(names[id], "#" .. id) end
    end,
  }))
end
