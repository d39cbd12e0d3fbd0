-- Lays a table out as text, TSV and LaTeX.
local escape = require("products.escape")
local util = require("util")

local sheet = {}

---@class Column
---@field [1] string its key in a row, and its name in the TSV
---@field [2] string? its heading, if that is not the key
---@field errors boolean? the TSV has KEY_err beside it

---@class Sheet
---@field title string
---@field labels Column[]? the columns that begin every block; by default those of a model
---@field blocks {title: string?, [integer]: Column}[]
---@field rows table<string, Cell>[]
---@field notes string[]

local MODEL_LABELS = { { "dim" }, { "type" }, { "lattice" } }

-- Headings are written once, as plain text, and typeset from that.
local SYMBOLS = {
  { "d_min", "$d_{\\min}$", "<i>d</i><sub>min</sub>" }, { "p_c", "$p_c$", "<i>p</i><sub>c</sub>" },
  { "l_max", "$\\ell_{\\max}$", "<i>ℓ</i><sub>max</sub>" }, { "s_max", "$s_{\\max}$", "<i>s</i><sub>max</sub>" },
  { "tau", "$\\tau$", "<i>τ</i>" }, { "sigma", "$\\sigma$", "<i>σ</i>" }, { "theta", "$\\theta$", "<i>θ</i>" },
  { "Delta", "$\\Delta$", "Δ" }, { "z", "$z$", "<i>z</i>" }, { "l", "$\\ell$", "<i>ℓ</i>" },
}

--- Our own words, with their symbols set.
---@param text string
---@param language "tex"|"html"
---@return string
function sheet.typeset(text, language)
  return (text:gsub("([^%w_]*)([%w_]*)", function(between, word)
    for _, symbol in ipairs(SYMBOLS) do
      if word == symbol[1] then return escape[language](between) .. symbol[language == "tex" and 2 or 3] end
    end
    return escape[language](between .. word)
  end))
end

--- The columns of a block as they are shown: the lattice only if it says something.
---@param self Sheet
---@param block table
---@return Column[]
function sheet.shown(self, block)
  local named = util.map(self.rows, function(row) return row.lattice and row.lattice.text ~= "hypercubic" end)
  return util.append(util.map(self.labels or MODEL_LABELS, function(column)
    return (column[1] ~= "lattice" or #named > 0) and column
  end), block)
end

---@param column Column
---@return string
function sheet.heading(column)
  return column[2] or column[1]
end

local function text_block(self, block)
  local columns, lines = sheet.shown(self, block), {}
  for _, column in ipairs(columns) do
    local texts, width = { sheet.heading(column) }, 0
    for k, row in ipairs(self.rows) do texts[k + 1] = row[column[1]] and row[column[1]].text or "-" end
    for _, text in ipairs(texts) do width = math.max(width, utf8.len(text) or #text) end
    for k, text in ipairs(texts) do
      lines[k] = (lines[k] or "") .. text .. (" "):rep(width + 2 - (utf8.len(text) or #text))
    end
  end
  lines = util.map(lines, function(line) return (line:gsub(" +$", "")) end)
  return util.append({ "", block.title }, lines)
end

local function as_text(self)
  local lines = { self.title }
  for _, block in ipairs(self.blocks) do util.append(lines, text_block(self, block)) end
  return util.lines(util.append(util.append(lines, { "" }), self.notes))
end

local function all_columns(self)
  local columns = util.append({}, self.labels or { MODEL_LABELS[1], MODEL_LABELS[2] })
  for _, block in ipairs(self.blocks) do util.append(columns, block) end
  return util.append(columns, { not self.labels and MODEL_LABELS[3] or nil })
end

local function as_tsv(self)
  local function line(text_of)
    return table.concat(util.map(all_columns(self), function(column)
      return text_of(column[1], "value") .. (column.errors and "\t" .. text_of(column[1], "error") or "")
    end), "\t")
  end
  local header = line(function(key, part) return part == "error" and key .. "_err" or key end)
  return util.lines(util.append({ header }, util.map(self.rows, function(row)
    return line(function(key, part)
      local found = row[key] or {}
      return found[part] or found.source and "0" or "nan"
    end)
  end)))
end

--- A cell in LaTeX.
---@param found Cell?
---@return string
function sheet.tex(found)
  if not found then return "--" end
  local mantissa, power = found.text:match("^([%d.]+)e([+-]%d+)$")
  if mantissa then return ("\\ensuremath{%s\\times10^{%d}}"):format(mantissa, tonumber(power)) end
  return found.text:find("^[+-]?[%d.()]+$") and "\\ensuremath{" .. found.text .. "}" or escape.tex(found.text)
end

local function as_tex(self)
  local lines = { "% " .. self.title }
  for index, block in ipairs(self.blocks) do
    local columns = sheet.shown(self, block)
    local function line(text_of) return table.concat(util.map(columns, text_of), " & ") .. " \\\\" end
    if index > 1 then table.insert(lines, "\\par\\medskip") end
    table.insert(lines, ("\\begin{tabular}{%s}"):format(("l"):rep(#columns)))
    if block.title then
      table.insert(lines, ("\\multicolumn{%d}{l}{%s} \\\\"):format(#columns, sheet.typeset(block.title, "tex")))
    end
    util.append(lines, { "\\hline", line(function(column) return sheet.typeset(sheet.heading(column), "tex") end), "\\hline" })
    for _, row in ipairs(self.rows) do
      table.insert(lines, line(function(column) return sheet.tex(row[column[1]]) end))
    end
    util.append(lines, { "\\hline", "\\end{tabular}" })
  end
  return util.lines(lines)
end

---@param self Sheet
---@param name string
---@return table<string, string> text by file name
function sheet.files(self, name)
  return { [name] = as_text(self), [name .. ".tsv"] = as_tsv(self), [name .. ".tex"] = as_tex(self) }
end

--- Every cell that has an origin, labelled with its column and row.
---@param self Sheet
---@return Cell[]
function sheet.cells(self)
  local cells = {}
  for _, column in ipairs(all_columns(self)) do
    for _, row in ipairs(self.rows) do
      local found = row[column[1]]
      if found and (found.stage or found.source) then
        found.key, found.subject = column[1], row.subject
        table.insert(cells, found)
      end
    end
  end
  return cells
end

return sheet
