-- Grows batches again and compares them, cell by cell, with the shards.
local compare = require("engine.compare")
local jobs = require("engine.jobs")
local system = require("base.system")
local util = require("base.util")
local verify = require("audit.verify")

local replay = {}

local USUAL_SECONDS, PIECE_SECONDS, START_SECONDS, LONGEST_EXTRA_SECONDS = 30, 0.25, 0.005, 300

--- Cuts a job into ranges of whole batches. The outer ones own any row outside the shard's range.
local function pieces_of(job)
  if not job.batch then return { { shard = job, job = job, batches = 1, seconds = job.seconds } } end
  local span = job.batch * math.max(1, math.floor(PIECE_SECONDS / (job.batch * job.stage.cost)))
  local pieces, first, stop = {}, job.first, job.first + job.clusters
  while first < stop do
    local last = math.min(first - first % job.batch + span, stop)
    table.insert(pieces, {
      shard = job, job = util.merge(job, { first = first, clusters = last - first }),
      from = first > job.first and first or nil, to = last < stop and last or nil,
      batches = (last - 1) // job.batch - first // job.batch + 1,
      seconds = (last - first) * job.stage.cost + START_SECONDS,
    })
    first = last
  end
  return pieces
end

local function shuffle(list)
  for k = #list, 2, -1 do
    local other = math.random(k)
    list[k], list[other] = list[other], list[k]
  end
  return list
end

--- Takes random pieces from each stage in turn, while they fit the budget; at least one batch.
--- The main runs go first, or a long study's small stages would leave them nothing.
--- With `every_main`, a piece of each main run comes before all that, whatever it costs. Those use up the budget, but for
--- a fifth, so the audit of a long study takes little longer than they do.
local function choose(main, minor, budget, every_main)
  local chosen = util.filter_map(every_main and main or {}, function(queue)
    return queue[1] and queue[#queue].job.batch and queue[#queue].seconds < LONGEST_EXTRA_SECONDS and table.remove(queue)
  end)
  table.sort(chosen, function(a, b) return a.seconds > b.seconds or a.seconds == b.seconds and a.shard.path < b.shard.path end)
  local least = budget / 5
  for _, piece in ipairs(chosen) do budget = math.max(least, budget - piece.seconds) end
  repeat
    local more = false
    for _, queue in ipairs(util.append(util.append({}, shuffle(main)), shuffle(minor))) do
      local piece = table.remove(queue)
      more = more or piece ~= nil
      local the_least = piece and #chosen == 0 and budget > 0 and piece.job.batch and piece.seconds < LONGEST_EXTRA_SECONDS
      if piece and (piece.seconds <= budget or the_least) then
        budget = budget - piece.seconds
        table.insert(chosen, piece)
      end
    end
  until not more
  return chosen
end

local function difference(graph, piece, output)
  local kept, again = util.must(graph:stream(piece.shard.path, true)), util.must(graph:stream(output, true))
  local rows = util.filter(kept.rows, function(row)
    local first = tonumber(row[1]) or 0
    return first >= (piece.from or first) and first < (piece.to or math.huge)
  end)
  local key = compare.parameters(kept, again, { first = true, clusters = true })
  if key then return "its parameter " .. key .. " differs from its replay's" end
  if table.concat(kept.columns, "\t") ~= table.concat(again.columns, "\t") then return "its columns differ from its replay's" end
  for index = 1, math.max(#rows, #again.rows) do
    local a, b = rows[index] or {}, again.rows[index] or {}
    for column, name in ipairs(again.columns) do
      if a[column] ~= b[column] then
        return ("the batch from cluster %s has %s = %s where its replay gives %s"):format(
          b[1] or a[1], name, a[column] or "nothing", b[column] or "nothing")
      end
    end
  end
end

--- Replays about `budget` seconds of processor time; or without one, a batch of every main run and a sample
--- besides. Returns, for each stage, how many batches it has and which were replayed.
---@param graph Graph
---@param samplers Stage[]
---@param budget number?
---@param seed integer
---@param findings Findings
---@return table<Stage, {batches: integer, replayed: integer, ranges: integer[][]}>
function replay.run(graph, samplers, budget, seed, findings)
  math.randomseed(seed)
  local coverage, main, minor = {}, {}, {}
  for _, stage in ipairs(samplers) do
    local pieces = {}
    coverage[stage] = { batches = 0, replayed = 0, ranges = {} }
    for _, job in ipairs(jobs.of(stage)) do util.append(pieces, pieces_of(job)) end
    for _, piece in ipairs(pieces) do coverage[stage].batches = coverage[stage].batches + piece.batches end
    table.insert(stage.minor and minor or main, shuffle(pieces))
  end
  system.run_all(util.map(choose(main, minor, budget or USUAL_SECONDS, not budget), function(piece)
    local output, job = system.scratch(), piece.job
    return {
      command = jobs.command(job, output),
      done = function(ok, errors)
        local problem = not ok and "cannot be replayed: " .. errors or difference(graph, piece, output)
        if problem then verify.report(findings, job.stage, job.path, problem) end
        os.remove(output)
        local covered = coverage[job.stage]
        covered.replayed = covered.replayed + piece.batches
        if job.batch then table.insert(covered.ranges, { job.first, job.first + job.clusters - 1 }) end
      end,
    }
  end))
  for _, covered in pairs(coverage) do
    table.sort(covered.ranges, function(a, b) return a[1] < b[1] end)
    local folded = {}
    for _, range in ipairs(covered.ranges) do
      local last = folded[#folded]
      if last and last[2] + 1 == range[1] then last[2] = range[2] else table.insert(folded, range) end
    end
    covered.ranges = folded
  end
  return coverage
end

return replay
