-- Keeps text from a study as text in each output language.
local escape = {}

local TEX = { ["\\"] = "\\textbackslash{}", ["~"] = "\\textasciitilde{}", ["^"] = "\\textasciicircum{}",
  ["<"] = "\\textless{}", [">"] = "\\textgreater{}", ["|"] = "\\textbar{}", ["["] = "{[}", ["*"] = "{*}" }

---@param text string
---@return string
function escape.tex(text)
  return (text:gsub("[\\{}$&#_%%~^<>|[*]", function(c) return TEX[c] or "\\" .. c end))
end

---@param text string
---@return string
function escape.html(text)
  return (text:gsub("[&<>\"']", function(c) return ("&#%d;"):format(c:byte()) end))
end

--- A string that gnuplot neither expands nor runs. Show it with `noenhanced`.
---@param text string
---@return string
function escape.gnuplot(text)
  return '"' .. text:gsub("[^%w .,()=+-]", function(c) return ("\\%03o"):format(c:byte()) end) .. '"'
end

return escape
