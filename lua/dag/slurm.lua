-- Sends a run's shards to Slurm as job arrays, and waits for them.
--
-- An array's name is a digest of its folder and its work, and a task's index is its shard. So the
-- queue itself says what has been submitted, and there is no record here to go stale.
local host = require("host")
local jobs = require("dag.jobs")
local step = require("dag.step")
local system = require("system")
local util = require("util")

local slurm = {}

local ENDED = { COMPLETED = true, FAILED = true, CANCELLED = true, TIMEOUT = true, NODE_FAIL = true,
  OUT_OF_MEMORY = true, BOOT_FAIL = true, DEADLINE = true, PREEMPTED = true }
local QUERY_TRIES, LONGEST_PAUSE = 5, 15

local function setting(name)
  local value = os.getenv(name)
  return value ~= "" and value or nil
end

local function ask(command)
  local output, errors
  for try = 1, QUERY_TRIES do
    output, errors = system.capture(command)
    if output then return output end
    if errors:find("^cannot run") then break end
    host.sleep(try / 4)
  end
  return util.fail("%s failed: %s", command[1], errors)
end

--- Indices must lie below MaxArraySize, and max_array_tasks may limit their number further.
local function array_limit()
  local config = ask({ "scontrol", "show", "config" })
  local limit = math.min(tonumber(config:match("MaxArraySize%s*=%s*(%d+)") or 1001),
    tonumber(config:match("max_array_tasks=(%d+)") or math.maxinteger))
  return limit > 0 and limit or util.fail("this Slurm has job arrays turned off (MaxArraySize = 0)")
end

local function arrays_of(graph, run)
  local shards, limit, arrays = jobs.of(run), array_limit(), {}
  for offset = 0, #shards - 1, limit do
    local work = host.realpath(graph.folder) .. jobs.attic(graph, shards[offset + 1]) .. offset
    table.insert(arrays, {
      name = "hyperperc-" .. host.sha256(work):sub(1, 16),
      shards = table.move(shards, offset + 1, math.min(offset + limit, #shards), 1, {}),
      offset = offset,
    })
  end
  return arrays
end

--- The newest task of each shard that Slurm remembers.
local function tasks_of(arrays)
  local named, tasks = {}, {}
  for _, array in ipairs(arrays) do named[array.name] = array end
  local listing = ask({ "squeue", "--noheader", "--all", "--array", "--states=all", "--format=%j %F %K %T",
    "--name=" .. table.concat(util.keys(named), ",") })
  for name, id, index, word in listing:gmatch("(%S+) (%d+) (%d+) (%S+)") do
    local shard = named[name] and named[name].shards[tonumber(index) + 1]
    if shard and tonumber(id) > (tasks[shard] and tasks[shard].array or 0) then
      tasks[shard] = { array = tonumber(id), id = id .. "_" .. index, state = word, live = not ENDED[word] }
    end
  end
  return tasks
end

--- Indices as "0-4,7", since the list may be too long to spell out.
local function ranges(indices)
  local parts, from = {}, 1
  for k, index in ipairs(indices) do
    if indices[k + 1] ~= index + 1 then
      table.insert(parts, k == from and index or indices[from] .. "-" .. index)
      from = k + 1
    end
  end
  return table.concat(parts, ",")
end

local function submit(graph, run, array, indices, force)
  local script, logs = system.scratch(), graph.folder .. "/logs"
  system.mkdirs(logs)
  system.write(script, ('#!/bin/sh\nexec %s step %s--shard "$((%d + SLURM_ARRAY_TASK_ID))" %s\n'):format(
    util.quote(system.tool("hyperperc")), force and "--force " or "", array.offset, util.quote(run.path)))
  local command = { "sbatch", "--parsable", "--job-name=" .. array.name, "--array=" .. ranges(indices),
    "--ntasks=1", "--cpus-per-task=1", "--output=" .. logs .. "/%A_%a.log", stdin = script }
  for _, option in ipairs({ "partition", "time", "account" }) do
    local value = setting(option:upper())
    if value then table.insert(command, ("--%s=%s"):format(option, value)) end
  end
  local output, errors = system.capture(command)
  if not output then util.fail("sbatch refused %s: %s", run.name, errors) end
  io.stderr:write(("%s: submitted %s as job %s\n"):format(run.path, util.count(#indices, "shard"), output:match("%d+")))
end

--- Returns the tasks as they ended. A task may leave the queue's memory before the last one ends.
local function await(run, arrays, wanted)
  local seen, pause = {}, 0.25
  while true do
    local tasks, live, ids = tasks_of(arrays), 0, {}
    for _, shard in ipairs(wanted) do
      -- Slurm keeps no record of an array's task that is cancelled before it starts.
      if seen[shard] and seen[shard].live and not tasks[shard] then
        seen[shard] = { id = seen[shard].id, state = "left the queue, perhaps cancelled" }
      end
      seen[shard] = tasks[shard] or seen[shard]
      if tasks[shard] and tasks[shard].live then live, ids[tasks[shard].array] = live + 1, true end
    end
    if live == 0 then return seen end
    if host.interrupted() then
      util.fail("%s: %s still queued or running. Run make again to wait for them, or: scancel %s",
        run.name, util.count(live, "task"), table.concat(util.keys(ids), " "))
    end
    host.sleep(pause)
    pause = math.min(pause * 1.2, LONGEST_PAUSE)
  end
end

--- A network file system may show a finished task's file late.
local function failures(graph, wanted, tasks, force)
  local deadline = host.now() + (tonumber(setting("LATENCY") or "") or 60)
  return util.map(wanted, function(shard)
    local task = tasks[shard] or { id = "?", state = "not in the queue" }
    local stopped = ENDED[task.state] and task.state ~= "COMPLETED"
    local fault
    repeat
      host.list(shard.stage.path) -- refreshes the client's view of the folder
      graph.streams[shard.path] = nil
      fault = jobs.fault(graph, shard, shard.path)
      local again = fault and not stopped and host.now() < deadline and not host.interrupted()
      if again then host.sleep(0.25) end
    until not again
    return (fault or force and stopped) and ("  %s: task %s %s (%s)"):format(shard.path, task.id, task.state, fault or "not redone")
  end)
end

---@param graph Graph
---@param run Stage
---@param force boolean?
function slurm.run(graph, run, force)
  step.lock(graph, run.path)
  host.interrupted()
  local wanted = util.map(jobs.of(run), function(shard)
    return (force or jobs.fault(graph, shard, shard.path)) and shard
  end)
  if #wanted == 0 then return end
  local arrays, needed = arrays_of(graph, run), {}
  local tasks = tasks_of(arrays)
  for _, shard in ipairs(wanted) do
    graph.streams[shard.path] = nil -- its task may have finished since
    needed[shard] = not (tasks[shard] and tasks[shard].live) and (force or jobs.fault(graph, shard, shard.path))
  end
  for _, array in ipairs(arrays) do
    local indices = util.map(array.shards, function(shard, k) return needed[shard] and k - 1 end)
    if #indices > 0 and not host.interrupted() then submit(graph, run, array, indices, force) end
  end
  local failed = failures(graph, wanted, await(run, arrays, wanted), force)
  if #failed > 0 then
    util.fail("%s did not finish; the logs are in %s/logs, and the next make redoes these:\n%s",
      run.name, graph.folder, table.concat(failed, "\n"))
  end
end

return slurm
