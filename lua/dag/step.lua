-- Brings one file up to date, once the stages that it needs are.
local host = require("host")
local jobs = require("dag.jobs")
local products = require("products.all")
local system = require("system")
local util = require("util")

local step = {}

--- Keeps a displaced stream, and brings back one that fits. True if nothing is left to do.
local function exchange(graph, job)
  if host.kind(job.path) then
    local place = jobs.attic(graph, job, graph:stream(job.path) or { params = {}, inputs = { {} } })
    system.mkdirs(system.parent(place))
    util.must(os.rename(job.path, place))
  end
  local kept = jobs.attic(graph, job)
  system.mkdirs(system.parent(job.path))
  return not jobs.fault(graph, job, kept) and os.rename(kept, job.path) or false
end

local function announce(job, progress)
  local stage = job.stage
  local started, done = (progress or ""):match("^(%d+),([%d.]+)$")
  if started then
    local elapsed, share = os.time() - tonumber(started), math.max(tonumber(done), 1e-4)
    local left = elapsed > 5 and (", about %s left"):format(util.duration(elapsed * (1 - share) / share))
    io.stderr:write(("\r%3.0f%%%s: %s\27[K"):format(100 * share, left or "", stage.name))
  elseif job == jobs.of(stage)[#jobs.of(stage)] and not stage.minor then
    io.stderr:write(("%s: %s\n"):format(stage.path, stage.about))
  end
end

--- Waits for any other process that is working on the same file.
---@param graph Graph
---@param path string
function step.lock(graph, path)
  system.mkdirs(graph.folder)
  host.lock(graph.folder .. "/.lock", tonumber(host.sha256(path):sub(1, 7), 16))
end

---@param graph Graph
---@param job Job
---@param options {force: boolean?, progress: string?}
function step.run(graph, job, options)
  local stage = job.stage
  step.lock(graph, job.path)
  if stage.kind == "product" then
    if options.force or products.fault(graph, stage) then products.write(graph, stage) end
    return
  end
  local stale = jobs.fault(graph, job, job.path)
  if not stale and not options.force then return end
  if stale and stage.probe and exchange(graph, job) and not options.force then return end
  announce(job, options.progress)
  system.mkdirs(system.parent(job.path))
  local command = jobs.command(graph, job, job.path)
  if stage.checkpoint then
    local checkpoint = jobs.attic(graph, job):gsub("gz$", "checkpoint.gz")
    system.mkdirs(system.parent(checkpoint))
    util.append(command, { "--checkpoint", checkpoint })
  end
  if not system.run(command) then util.fail("%s was not made", job.path) end
end

return step
