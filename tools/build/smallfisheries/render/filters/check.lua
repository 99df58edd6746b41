-- Reduces what only Quarto can set to its plain content. Lists that, the faults and the images in the metadata.

local callouts = pandoc.List({ "callout-note", "callout-tip", "callout-warning", "callout-important" })
local numbered_kinds = pandoc.List({ "sec", "fig", "tbl", "eq" })
local spans = pandoc.List({ "tag replication", "tag extension", "overturned", "equation", "" })
local notice = "Without Quarto, parts of this text could only be shown plainly."

local problems, lacking, images = pandoc.List(), pandoc.List(), pandoc.List()
local targets, current = {}, nil

local function refuse(wording, reason)
  problems:insert(pandoc.List({ current.attributes.file, wording:match("[^\n]+") or "", reason }))
end

local function lack(wording, what)
  lacking:insert(pandoc.List({ current.attributes.file, wording:match("[^\n]+") or "", what }))
  current.attributes.plain = "True"
end

-- `state` is "numbered", "unnumbered", or "plain" for an element that has lost its label.
local function define(id, state)
  if id == "" then return end
  if targets[id] then refuse(id, "the label " .. id .. " is used twice") end
  targets[id] = state
end

local function as_code(kind)
  return function(raw)
    if raw.text:match("^<!%-%-") then return end
    lack(raw.text, "raw " .. raw.format)
    return kind(raw.text)
  end
end

local function check_image(image)
  local written, opened = image.attributes.written, io.open(image.src)
  if opened then opened:close() end
  local alt = image.attributes["fig-alt"] or ""
  if not alt:match("%S") then refuse(written, "an image has no fig-alt") end
  if written:match("^%a+:") or image.src:match("^%.%./") then
    lack(written, "an image from outside the book's folder")
    return pandoc.Emph(alt)
  elseif not opened and not written:match("^/figures/fig%-") then
    refuse(written, "the image " .. written .. " does not exist")
  end
  images:insert(pandoc.List({ image.src }))
end

local function check_div(div)
  local name = div.classes[1] or div.identifier
  if div.identifier == "refs" then return end
  define(div.identifier, "plain")
  if name == "cell" or name == "" then return div.content end
  local simple = div.identifier == "" and #div.classes == 1 and #div.attributes == (div.attributes.title and 1 or 0)
  if not (simple and callouts:includes(name)) then lack(name, "this kind of " .. name) end
  if callouts:includes(name) then return end
  return div.attributes.title and { pandoc.Para(pandoc.Strong(div.attributes.title)) } .. div.content or div.content
end

local function check_elements(chapter)
  local numbered = true
  return chapter.content:walk({
    Header = function(header)
      local unnumbered = header.classes:includes("unnumbered")
      if header.level == 1 then numbered = not unnumbered end
      define(header.identifier, (unnumbered or not numbered) and "unnumbered" or "numbered")
    end,
    Figure = function(figure) define(figure.identifier, "numbered") end,
    Table = function(tbl) define(tbl.identifier, "numbered") end,
    Image = check_image,
    Div = check_div,
    Span = function(span)
      define(span.identifier, span.classes:includes("equation") and "numbered" or "unnumbered")
      if not spans:includes(table.concat(span.classes, " ")) then lack(span.classes[1], "this kind of span") end
    end,
    Math = function(math)
      local understood = pandoc.write(pandoc.Pandoc(math), "html", { html_math_method = "mathml" }):find("<math")
      if understood and not math.text:find("\\tag") then return end
      lack(math.text:match("%S[^\n]*") or "", "this TeX")
    end,
    RawInline = as_code(pandoc.Code),
    RawBlock = as_code(pandoc.CodeBlock),
  })
end

local function check_references(chapter, works)
  return chapter.content:walk({
    Cite = function(cite)
      local plain = false
      for _, citation in ipairs(cite.citations) do
        local id = citation.id:gsub("^%u", string.lower)
        local key, target = "@" .. citation.id, targets[id] or targets[id:gsub("%-%d+$", "")] and "plain"
        if works[citation.id] then
        elseif not target then
          refuse(key, key .. (numbered_kinds:includes(id:match("^(%a+)%-") or "") and " refers to nothing" or " is not in the bibliography"))
        elseif target == "unnumbered" then
          refuse(key, key .. " has no number; link to it as [words](#" .. id .. ")")
        elseif target == "plain" or id ~= citation.id or citation.mode ~= "AuthorInText" or #citation.suffix > 0 then
          lack(key, "the reference " .. key)
          plain = true
        end
      end
      if plain then return pandoc.Code(pandoc.utils.stringify(cite)) end
    end,
    Link = function(link)
      local id = link.target:match("^#(.*)")
      if id and not targets[id] then
        refuse(link.target, "the link " .. link.target .. " leads nowhere")
      elseif targets[id] == "plain" or not (id or link.target:match("^%a+:")) then
        lack(link.target, "the link to " .. link.target)
        return link.content
      end
    end,
  })
end

function Pandoc(doc)
  local works = {}
  for _, work in ipairs(pandoc.utils.references(doc)) do works[work.id] = true end
  for _, check in ipairs({ check_elements, check_references }) do
    for _, chapter in ipairs(doc.blocks) do
      current = chapter
      chapter.content = check(chapter, works)
    end
  end
  for _, chapter in ipairs(doc.blocks) do
    if chapter.attributes.plain == "True" then
      chapter.content:insert(2, pandoc.Div(pandoc.Para(notice), { class = "callout-note" }))
    end
  end
  doc.meta.problems, doc.meta.lacking, doc.meta.images = problems, lacking, images
  return doc
end
