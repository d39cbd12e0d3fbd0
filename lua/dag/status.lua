-- Says what is current, what is stale and why, and how long the rest will take.
local host = require("host")
local jobs = require("dag.jobs")
local state = require("dag.state")
local util = require("util")

local status = {}

--- How this run's finished shards compare with their rough cost.
local function pace(graph, stage)
  local spent, expected = 0, 0
  for _, job in ipairs(stage.kind == "run" and jobs.of(stage) or {}) do
    local stream = host.kind(job.path) and graph:stream(job.path)
    local seconds = stream and tonumber(stream.notes.cpu_seconds or "")
    if seconds then spent, expected = spent + seconds, expected + job.seconds end
  end
  return spent > 0.2 and spent / expected or 1
end

local function describe(graph, each)
  local stage, certain, possible, displaced = each.stage, 0, 0, 0
  local total, speed, first = #jobs.of(stage), pace(graph, stage), each.todo[1]
  for _, item in ipairs(each.todo) do
    local seconds = item.free and 0 or item.job.seconds * speed
    if item.certain then certain = certain + seconds else possible = possible + seconds end
    if stage.kind == "run" and item.why ~= "missing" and graph:stream(item.job.path) then
      displaced = displaced + 1
    end
    if item.certain and not first.certain then first = item end
  end
  local word = not first and "current" or not first.certain and "waiting" or first.why == "missing" and "missing" or "stale"
  local parts = {}
  if stage.kind == "run" then
    parts[1] = (first and #each.todo .. " of " or "") .. util.count(total, "shard")
  end
  if first and word ~= "missing" then table.insert(parts, (word == "waiting" and "reruns " or "") .. first.why) end
  if first and first.free and stage.probe then table.insert(parts, "comes back from the attic") end
  if certain >= 1 then table.insert(parts, util.duration(certain) .. " of processor time") end
  local line = ("%-8s %-30s %s"):format(word, stage.name, table.concat(parts, "; ")):gsub("%s+$", "")
  return { line = line, certain = certain, possible = possible, displaced = displaced, first = first }
end

--- Covers both tables, and any other product that has been made.
---@param graph Graph
---@return string
function status.report(graph)
  local targets = util.map(graph.stages, function(stage)
    return stage.kind == "product" and (stage.name:find("^table") or host.kind(stage.main)) and stage
  end)
  local lines, warnings, certain, possible, pending = {}, {}, 0, 0, 0
  for _, each in ipairs(state.of(graph, targets, { preview = true })) do
    local row = describe(graph, each)
    if row.first or not each.stage.is_probe then table.insert(lines, row.line) end
    certain, possible, pending = certain + row.certain, possible + row.possible, pending + #each.todo
    local from_fit = each.stage.needs[2] and each.stage.needs[2].gives_p
    if row.displaced > 0 and from_fit and not each.stage.minor then
      local sure = each.open == each.stage or not each.open
      if not sure or row.first.why:find("^p changed") then
        table.insert(warnings, ("A new p_c %s make %s of %s stale."):format(sure and "will" or "would",
          util.count(row.displaced, "finished shard"), each.stage.name))
      end
    end
  end
  table.insert(lines, "")
  if #warnings > 0 then
    util.append(lines, warnings)
    table.insert(lines, ("They are kept in %s/attic. To go on using them, pin p in the study."):format(graph.folder))
  end
  local cores = host.cores()
  local more = possible >= 1 and (", and up to %s more if results change"):format(util.duration(possible / cores))
  table.insert(lines, pending == 0 and "Everything is current." or ("The rest takes about %s on %s%s."):format(
    util.duration(certain / cores), util.count(cores, "core"), more or ""))
  return util.printable(util.lines(lines))
end

return status
