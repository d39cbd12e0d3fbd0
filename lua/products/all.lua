-- The products of a study: tables, figures, macros and the report. Each is a function of streams,
-- so it is current when rendering it again gives the same text.
local host = require("host")
local sheet = require("products.sheet")
local system = require("system")
local util = require("util")

local products = {}

products.NAMES = { "table1", "table2", "methods", "memory", "backbone", "generator", "giants",
  "scatter", "macros", "figures", "report" }

---@class Product
---@field about string
---@field needs fun(graph: Graph): Stage[]
---@field sheet? fun(graph: Graph): Sheet a table; or else `main` and `files`
---@field main? string the file that stands for it
---@field files? fun(graph: Graph): table<string, string> text by path, from the products' folder
---@field cells? fun(graph: Graph): Cell[]
---@field derived? fun(graph: Graph): string[] files that another program makes from that text
---@field derive? fun(graph: Graph, files: table<string, string>)

---@param name string
---@return boolean
function products.is_named(name)
  return #util.map(products.NAMES, function(each) return each == name end) > 0
end

--- The scatter table has many stages, so they are added only when its needs are first read.
local function add_when_needed(graph, stage, product)
  stage.needs = nil
  return setmetatable(stage, { __index = function(_, key)
    if key ~= "needs" then return nil end
    stage.needs = product.needs(graph)
    return stage.needs
  end })
end

---@param graph Graph
function products.add(graph)
  for _, name in ipairs(products.NAMES) do
    local product = require("products." .. name)
    local stage = graph:add(util.merge(product, { kind = "product", name = name }))
    stage.main = graph.out .. "/" .. (product.main or name)
    if name == "scatter" then add_when_needed(graph, stage, product) else stage.needs = product.needs(graph) end
  end
end

--- The text of a product's files, by path.
---@param graph Graph
---@param stage Stage
---@return table<string, string>
function products.render(graph, stage)
  local files = {}
  for name, text in pairs(stage.sheet and sheet.files(stage.sheet(graph), stage.name) or stage.files(graph)) do
    files[graph.out .. "/" .. name] = text
  end
  return files
end

--- The numbers in a product that can be audited.
---@param graph Graph
---@param stage Stage
---@return Cell[]
function products.cells(graph, stage)
  return stage.sheet and sheet.cells(stage.sheet(graph)) or stage.cells and stage.cells(graph) or {}
end

--- With these copies, a results folder can be audited alone.
local function records(graph)
  return {
    [graph.folder .. "/study.lua"] = graph.study.source,
    [graph.folder .. "/literature.tsv"] = system.read(graph.literature) or "",
  }
end

--- Why a product is not current, or nil.
---@param graph Graph
---@param stage Stage
---@return string?
function products.fault(graph, stage)
  if not host.kind(stage.main) then return "missing" end
  for _, path in ipairs(stage.derived and stage.derived(graph) or {}) do
    if not host.kind(path) then return path .. " is missing" end
  end
  local files = util.merge(products.render(graph, stage), records(graph))
  for _, path in ipairs(util.keys(files)) do
    if system.read(path) ~= files[path] then return path .. " is out of date" end
  end
end

---@param graph Graph
---@param stage Stage
function products.write(graph, stage)
  local files = products.render(graph, stage)
  if stage.derive then stage.derive(graph, files) end
  for path, text in pairs(records(graph)) do system.write(path, text) end
  for path, text in pairs(files) do
    if path ~= stage.main then system.write(path, text) end
  end
  system.write(stage.main, files[stage.main])
end

return products
