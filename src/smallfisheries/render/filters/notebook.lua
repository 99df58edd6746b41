-- Reduces the book to Markdown that Jupyter shows, with a marker for each chapter and each cell.

local function marker(name) return pandoc.RawBlock("markdown", "<!-- " .. name .. " -->") end

local function caption(element)
  if not element.attributes.name then return end
  local name = pandoc.Inlines({ pandoc.Strong(element.attributes.name .. "."), pandoc.Space() })
  return pandoc.Para(name .. pandoc.utils.blocks_to_inlines(element.caption.long))
end

local elements = {
  Header = function(header)
    local number = header.attributes.number
    return pandoc.Header(header.level, pandoc.Inlines(number and number .. " " or {}) .. header.content)
  end,
  Link = function(link)
    if link.target:match("^#") then return link.content end
  end,
  Span = function(span)
    if span.classes:includes("equation") then
      return pandoc.Math("DisplayMath", span.content[1].text .. "\\tag{" .. span.attributes.number .. "}")
    elseif span.classes:includes("tag") then
      return pandoc.Strong(span.content .. { pandoc.Str(".") })
    elseif span.classes:includes("overturned") then
      return pandoc.Strikeout(span.content)
    end
  end,
  Div = function(div)
    if div.classes:includes("cell") then
      local blocks = pandoc.Blocks({ marker("cell") })
      local function keep_caption(element) blocks:extend({ caption(element) }) end
      div:walk({ Figure = keep_caption, Table = keep_caption })
      return blocks
    elseif div.classes:includes("chapter") then
      return pandoc.Blocks({ marker("chapter") }) .. div.content
    elseif (div.classes[1] or ""):match("^callout") then
      local title = pandoc.utils.blocks_to_inlines(pandoc.read(div.attributes.title or "").blocks)
      if #title > 0 then div.content:insert(1, pandoc.Para(pandoc.Strong(title))) end
      return pandoc.BlockQuote(div.content)
    end
  end,
}

return { elements }
