-- The figures, as SVG and PDF, each with its data and its script beside it.
local host = require("host")
local plates = require("products.plates")
local plot = require("products.plot")
local system = require("system")
local table2 = require("products.table2")
local util = require("util")

---@type Product
local figures = { about = "the figures", main = "figures/captions.txt", needs = table2.needs }

local FORMATS = { "svg", "pdf" }

---@param graph Graph
---@return table<string, string>
function figures.files(graph)
  local files, captions = {}, {}
  for _, figure in ipairs(plates.all(graph)) do
    files["figures/" .. figure.name .. ".tsv"] = plot.data(figure)
    files["figures/" .. figure.name .. ".gp"] = plot.script(figure)
    table.insert(captions, figure.name .. ": " .. figure.caption)
  end
  files[figures.main] = util.lines(captions)
  return files
end

---@param graph Graph
---@return string[]
function figures.derived(graph)
  local paths = {}
  for _, figure in ipairs(plates.all(graph)) do
    for _, format in ipairs(FORMATS) do table.insert(paths, ("%s/figures/%s.%s"):format(graph.out, figure.name, format)) end
  end
  return paths
end

--- Draws in a scratch folder, so that no half-drawn figure reaches the results.
---@param graph Graph
---@param files table<string, string>
function figures.derive(graph, files)
  local scripts, folder = { "gnuplot", "--default-settings", folder = host.scratch() }, host.scratch() .. "/"
  for _, path in ipairs(util.keys(files)) do
    local name = path:match("[^/]*$")
    system.write(folder .. name, files[path])
    if name:find("%.gp$") then table.insert(scripts, name) end
  end
  local ok, errors = system.capture(scripts)
  if not ok then util.fail("the figures need gnuplot, which failed: %s", errors) end
  os.remove(graph.out .. "/" .. figures.main) -- until the new set is whole
  for _, path in ipairs(figures.derived(graph)) do
    system.write(path, util.must(system.read(folder .. path:match("[^/]*$"))))
  end
end

return figures
