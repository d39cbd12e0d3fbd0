-- Finds the cells that a person means, by their number as printed or by name.
local util = require("util")

local select_cells = {}

local function squeeze(word)
  return (word:lower():gsub("[^%w]", ""))
end

local function named(cell, words)
  local own = { [squeeze(cell.key)] = true }
  for word in cell.subject.id:gmatch("[^-]+") do
    own[squeeze(word)], own[word:match("^(%d)d$") or ""] = true, true
  end
  own[squeeze(cell.subject.id)], own[cell.subject.family or ""] = true, true
  own[cell.subject.group and squeeze(cell.subject.group.id) or ""] = true
  for _, word in ipairs(words) do
    if not own[word] then return false end
  end
  return true
end

--- Whether a number with fewer digits is this one, rounded or cut short.
local function shortened(cell, query)
  local decimals, value = query:match("^%d+%.(%d+)$"), tonumber(cell.value)
  if not decimals or not value or #decimals > 20 or not cell.stage then return false end
  return cell.value:sub(1, #query) == query or ("%." .. #decimals .. "f"):format(value) == query
end

--- The cells of the first rule that fits any, and of those the first column.
---@param cells Cell[]
---@param query string
---@return Cell[]
function select_cells.find(cells, query)
  local words = util.map(util.matches(query:gsub("%a+=", ""), "[^%s,/:()]+"), squeeze)
  for _, fits in ipairs({
    function(cell) return cell.text == query or cell.value == query or cell.macro == query:gsub("^\\", "") end,
    function(cell) return tonumber(query) and tonumber(query) == tonumber(cell.value) end,
    function(cell) return cell.error == query end,
    function(cell) return shortened(cell, query) end,
    function(cell) return query:find("%a") and named(cell, words) end,
  }) do
    local found = util.map(cells, function(cell) return fits(cell) and cell end)
    if found[1] then return util.map(found, function(cell) return cell.key == found[1].key and cell end) end
  end
  return {}
end

return select_cells
