-- The files of a stage: which they are, the command that writes each, and whether it has.
local host = require("host")
local system = require("system")
local util = require("util")

local jobs = {}

---@class Job
---@field stage Stage
---@field path string
---@field first? integer a shard's range and batch size
---@field clusters? integer
---@field batch? integer
---@field seconds number a rough cost

local FIRST_SHARD, BATCHES_PER_OCTAVE, SHARD_SECONDS = 8192, 128, 8

local function power_below(x)
  local power = 1
  while 2 * power <= x do power = 2 * power end
  return power
end

--- The ends of the shards that lie in a folder, by their start.
local function pieces_in(folder)
  local ends = {}
  for _, name in ipairs(host.list(folder)) do
    local from, last = name:match("^(" .. ("%d"):rep(10) .. ")%-(" .. ("%d"):rep(10) .. ")%.gz$")
    from, last = tonumber(from or ""), tonumber(last or "")
    if from and last >= from then
      ends[from] = ends[from] or {}
      table.insert(ends[from], last + 1)
    end
  end
  return ends
end

--- Shards and batches double with the cluster number until a shard costs some seconds. Their
--- edges owe nothing to the total, so a higher total adds shards and changes none. A shard that
--- an earlier total cut short is kept, and another completes it.
local function shards_of(run)
  local most = run.shard or power_below(SHARD_SECONDS / run.cost)
  local existing, shards, from = pieces_in(run.path), {}, 0
  while from < run.clusters do
    local size = power_below(math.max(from, FIRST_SHARD, run.batch or 0))
    local batch = math.min(run.batch or size // BATCHES_PER_OCTAVE, power_below(most))
    local edge = math.min(from + math.min(size, most), run.clusters)
    while from < edge do
      local stop
      for _, candidate in ipairs(existing[from] or {}) do
        if candidate <= edge then stop = math.max(stop or 0, candidate) end
      end
      stop = stop or edge
      shards[#shards + 1] = {
        stage = run, path = ("%s/%010d-%010d.gz"):format(run.path, from, stop - 1),
        first = run.first + from, clusters = stop - from, batch = batch,
        seconds = (stop - from) * run.cost,
      }
      from = stop
    end
  end
  return shards
end

---@param stage Stage
---@return Job[]
function jobs.of(stage)
  stage.jobs = stage.jobs or stage.kind == "run" and shards_of(stage)
    or { { stage = stage, path = stage.path, seconds = stage.seconds or 0.2 } }
  return stage.jobs
end

local function text_of(value)
  return math.type(value) == "float" and host.real(value) or tostring(value)
end

--- A job's options, with every value as its stream spells it.
---@param job Job
---@return Setting[]
function jobs.settings(job)
  local stage = job.stage
  stage.spelled = stage.spelled or util.map(stage.settings(), function(setting)
    return { setting[1], text_of(setting[2]), default = setting.default and text_of(setting.default) }
  end)
  return util.append(util.append({}, stage.spelled), util.map({ "first", "clusters", "batch" }, function(key)
    return job[key] and { key, text_of(job[key]), default = key == "first" and "0" or nil }
  end))
end

local function shard_paths(stage)
  local paths = {}
  for _, run in ipairs(stage.reads or {}) do util.append(paths, util.pluck(jobs.of(run), "path")) end
  return paths
end

--- The streams that a stage's files record as their inputs, in order.
---@param stage Stage
---@return string[]
function jobs.inputs(stage)
  return util.append(shard_paths(stage), { (stage.probe or stage.threshold or {}).path })
end

local function options_of(job)
  local words = {}
  for _, setting in ipairs(jobs.settings(job)) do
    if setting[2] ~= setting.default then
      util.append(words, { "--" .. setting[1], setting[2] ~= "yes" and setting[2] or nil })
    end
  end
  return words
end

--- The argument list that writes a job's stream to `output`. No word of it comes from a stream,
--- except numbers that were parsed and formatted afresh.
---@param graph Graph
---@param job Job
---@param output string
---@return Command
function jobs.command(graph, job, output)
  local stage = job.stage
  local function actual(path) return graph.stand_in[path] or path end
  local command = util.append({ system.tool(stage.tool) }, options_of(job))
  if stage.kind == "run" then util.append(command, { "--threads", "1", "--quiet" }) end
  if stage.probe then util.append(command, { "--after", actual(stage.probe.path) }) end
  if stage.threshold then util.append(command, { "--pc", actual(stage.threshold.path) }) end
  if stage.reads then -- there may be more shards than a command line holds
    command.stdin = system.scratch()
    system.write(command.stdin, util.lines(util.map(shard_paths(stage), actual)))
    util.append(command, { "--list", "-" })
  end
  return util.append(command, { "-o", output })
end

--- The same for a person to paste, with a run's shards as one range and a folder's as one pattern.
---@param stage Stage
---@param program string
---@return string
function jobs.pasteable(stage, program)
  local whole = { stage = stage, first = stage.first, clusters = stage.clusters }
  local words = util.append({ program }, util.map(options_of(whole), util.quote))
  if stage.threshold then util.append(words, { "--pc", util.quote(stage.threshold.path) }) end
  for _, run in ipairs(stage.reads or {}) do
    local paths = util.map(util.pluck(jobs.of(run), "path"), util.quote)
    util.append(words, #host.list(run.path) == #paths and { util.quote(run.path) .. "/*.gz" } or paths)
  end
  return table.concat(words, " ") .. " -o check.gz"
end

--- Why the stream at `path` is not what the job would write, or nil if it is.
---@param graph Graph
---@param job Job
---@param path string
---@param any_code boolean? whether another version of the code may have written it
---@return string?
function jobs.fault(graph, job, path, any_code)
  local stage = job.stage
  if not host.kind(graph.stand_in[path] or path) then return "missing" end
  local stream, problem = graph:stream(path)
  if not stream then return problem:sub(#path + 3) end
  if stream.kind ~= stage.tool then return "not a stream of " .. stage.tool end
  for _, setting in ipairs(jobs.settings(job)) do
    local found = stream.params[setting[1]]
    if found ~= setting[2] then
      return ("%s changed from %s to %s"):format(setting[1], (found or "nothing"):sub(1, 40), setting[2]:sub(1, 40))
    end
  end
  local inputs = jobs.inputs(stage)
  for index, input in ipairs(inputs) do
    local recorded, current = stream.inputs[index], graph:stream(input)
    if #inputs ~= #stream.inputs then
      return ("made from %s, not %d"):format(util.count(#stream.inputs, "stream"), #inputs)
    elseif not current or recorded.digest ~= current.digest then
      return "its input " .. input .. " changed"
    end
  end
  if stage.code and not any_code and stream.notes.code ~= stage.code then
    return "the code of " .. stage.tool .. " changed"
  end
end

--- Where a sampler's stream is kept when other parameters displace it. Without `stream`, it is
--- the place of the one that the job wants.
---@param graph Graph
---@param job Job
---@param stream Stream?
---@return string
function jobs.attic(graph, job, stream)
  local probe = stream and stream.inputs[1] or graph:stream(job.stage.probe.path) or {}
  local identity = util.map(jobs.settings(job), function(setting)
    return stream and (stream.params[setting[1]] or "") or setting[2]
  end)
  local tag = host.sha256((probe.digest or "") .. table.concat(identity, "\t")):sub(1, 12)
  return ("%s/attic%s.%s.gz"):format(graph.folder, job.path:sub(#graph.folder + 1, -4), tag)
end

return jobs
