-- Where studies and their results lie, and what a path under results/ means.
local host = require("host")
local Graph = require("dag.graph")
local claims = require("dag.claims")
local exponents = require("dag.exponents")
local jobs = require("dag.jobs")
local products = require("products.all")
local study = require("study")
local system = require("system")
local util = require("util")

local project = {}

local function build(path, fields)
  local graph = Graph.new(util.merge(fields, { study = study.load(path) }))
  exponents.add(graph, graph.study.seed, "")
  claims.add(graph)
  products.add(graph)
  return graph
end

local opened = {}

--- A study of this folder. The default study's products lie directly in results/.
---@param name string
---@param out string? another folder for the products
---@return Graph
function project.open(name, out)
  local path, folder = "pipeline/" .. name .. ".lua", "results/" .. name
  out = out or name == "default" and "results" or folder
  if not name:find("^%w[%w_-]*$") or products.is_named(name) then
    util.misuse("a study cannot be called '%s': use letters, digits, - and _, and no product's name", name)
  end
  if not host.kind(path) then
    local names = util.map(host.list("pipeline"), function(file) return file:match("^(.*)%.lua$") end)
    if #names == 0 then util.fail("there is no %s here; 'hyperperc init DIR' makes a study folder", path) end
    table.sort(names)
    util.fail("there is no %s; %s", path, util.suggest(name, util.append(names, products.NAMES)))
  end
  opened[out] = opened[out]
    or build(path, { name = name, folder = folder, out = out, literature = "pipeline/literature.tsv" })
  return opened[out]
end

local function product_name(file)
  return (file:gsub("%.%a+$", ""))
end

--- The stage of a make goal, and the one job in it if the goal is a shard.
---@param goal string
---@return Graph
---@return Stage
---@return Job?
function project.resolve(goal)
  goal = goal:gsub("^%./", ""):gsub("/+$", "")
  local first, rest = goal:match("^results/([^/]+)/?(.*)$")
  if not first then util.misuse("'%s' is not under results/", goal) end
  local graph
  if products.is_named(product_name(first)) then
    graph, rest = project.open("default"), first
  else
    graph = project.open(first, "results/" .. first)
  end
  local seed = tonumber(rest:match("^seed(%d+)/") or "")
  if seed and seed >= 1 and seed <= graph.study.repeats then exponents.add_repeat(graph, seed) end
  local stage = graph.named[product_name(rest)] or rest:find("^figures/") and graph.named.figures
  if stage then return graph, stage end
  local run = graph.named[system.parent(rest)]
  for _, job in ipairs(run and jobs.of(run) or {}) do
    if job.path == goal then return graph, run, job end
  end
  local choices = util.pluck(run and jobs.of(run) or graph.stages, "path")
  if rest == "" then choices = { goal .. "/table1", goal .. "/table2", goal .. "/report" } end
  return util.fail("no stage makes %s; %s", goal, util.suggest(goal, choices))
end

--- The product at `path`, with the copies of the study and literature that lie with its streams.
---@param path string
---@return Graph
---@return Stage
function project.recorded(path)
  path = path:gsub("/+$", ""):gsub("^%-", "./-")
  local out, name = system.parent(path), product_name(path:match("[^/]*$"))
  local folder = host.kind(out .. "/study.lua") and out or out .. "/default"
  if not products.is_named(name) then
    util.misuse("%s is not a table; %s", path, util.suggest(name, products.NAMES))
  end
  if not host.kind(folder .. "/study.lua") then
    util.fail("%s has no study.lua with it; make the table first", path)
  end
  local graph = build(folder .. "/study.lua", {
    name = folder:match("[^/]*$"), folder = folder, out = out, literature = folder .. "/literature.tsv",
  })
  return graph, graph.named[name]
end

return project
