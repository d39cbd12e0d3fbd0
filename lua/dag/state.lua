-- Decides from content what is current.
local host = require("host")
local jobs = require("dag.jobs")
local products = require("products.all")
local system = require("system")
local util = require("util")

local state = {}

---@class State
---@field stage Stage
---@field todo {job: Job, why: string, certain: boolean, forced: boolean?, free: boolean?}[]
---@field open Stage? the need that makes its result unknown, or itself

--- Learns what a cheap job will write, without touching the results.
local function preview(graph, job)
  local stage = job.stage
  if stage.kind == "product" then return false end
  local path = stage.probe and jobs.attic(graph, job) or system.scratch()
  if not stage.probe then system.capture(jobs.command(graph, job, path)) end
  if jobs.fault(graph, job, path) then return false end
  graph.stand_in[job.path] = path
  return true
end

local function assess(graph, stage, states, options)
  local self = { stage = stage, todo = {} }
  for _, need in ipairs(stage.needs) do
    self.open = self.open or states[need].open and need
  end
  local waits_for = self.open
  for _, job in ipairs(jobs.of(stage)) do
    local forced = options.forced[stage] or options.forced[job]
    local why = forced and "asked for"
    if waits_for then
      why = why or not host.kind(stage.main or job.path) and "missing"
      table.insert(self.todo, { job = job, why = why or "if " .. waits_for.name .. " changes",
        certain = not not why, forced = forced })
    else
      why = why or stage.kind == "product" and products.fault(graph, stage)
        or stage.kind ~= "product" and jobs.fault(graph, job, job.path)
      if why then
        local known = options.preview and not forced and preview(graph, job)
        table.insert(self.todo, { job = job, why = why, certain = true, forced = forced, free = known })
        if not known then self.open = stage end
      end
    end
  end
  return self
end

--- The state of the targets and all that they need, in order. With `preview`, stale analyses are
--- run in a scratch folder, so that their effect is known. `forced` is a set of stages and jobs.
---@param graph Graph
---@param targets Stage[]
---@param options {preview: boolean?, forced: table?}
---@return State[]
function state.of(graph, targets, options)
  local states = {}
  options = util.merge({ forced = {} }, options)
  return util.map(graph:closure(targets), function(stage)
    states[stage] = assess(graph, stage, states, options)
    return states[stage]
  end)
end

return state
