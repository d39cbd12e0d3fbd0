-- Writes the rules that GNU Make schedules. Only work that may be needed gets a rule; each is
-- phony, and its step looks at the content again once its inputs are there.
local host = require("host")
local jobs = require("dag.jobs")
local project = require("dag.project")
local state = require("dag.state")
local system = require("system")
local util = require("util")

local plan = {}

local function recipe(text)
  return "\t@" .. util.printable(text):gsub("%$", "$$"):gsub("[\n\\]$", "?")
end

--- What `make rerun` updates: the stages that are there already and depend on a forced one.
local function built_dependants(graph, forced)
  local affected = util.merge(forced)
  local built = util.map(graph.stages, function(stage)
    return (forced[stage] or host.kind(stage.main or stage.path)) and stage
  end)
  return util.map(graph:closure(built), function(stage)
    for _, need in ipairs(stage.needs) do affected[stage] = affected[stage] or affected[need] end
    return affected[stage] and stage
  end)
end

local function requests_of(goals, options)
  if not options.rerun then
    return util.map(goals, function(goal)
      local graph, stage, job = project.resolve(goal)
      return { graph = graph, targets = { stage }, job = job, forced = {} }
    end)
  end
  local graph, stage, job = project.open(options.study or "default")
  if options.rerun:find("^results/") then graph, stage, job = project.resolve(options.rerun) end
  local forced = {}
  for _, match in ipairs(stage and { stage } or graph:match(options.rerun)) do
    -- A few words may fit stages of tables that were never made.
    if match.name == options.rerun or stage or host.kind(match.main or match.path) then forced[match] = true end
  end
  if not next(forced) then util.fail("no stage that fits '%s' has run yet", options.rerun) end
  local targets = built_dependants(graph, forced)
  return { { graph = graph, targets = targets, forced = job and { [job] = true } or forced } }
end

local function group_of(stage)
  return "stage/" .. stage.path
end

local function collect(requests, options)
  local stages, seen = {}, {}
  for _, request in ipairs(requests) do
    local states = state.of(request.graph, request.targets, { preview = options.dry, forced = request.forced })
    for _, each in ipairs(states) do
      local stage = each.stage
      if not seen[stage.path] then
        seen[stage.path] = { stage = stage, todo = {} }
        table.insert(stages, seen[stage.path])
      end
      for _, item in ipairs(each.todo) do
        local wanted = not request.job or stage ~= request.job.stage or item.job == request.job
        if wanted and not seen["job " .. item.job.path] then
          seen["job " .. item.job.path] = true
          table.insert(seen[stage.path].todo, item)
        end
      end
    end
  end
  return stages
end

local function stage_rules(entry, program, options, progress)
  local stage, lines = entry.stage, {}
  local needs = table.concat(util.map(stage.needs, group_of), " ")
  local function rule(target, verb, item, note)
    local flags = (item.forced and " --force" or "") .. progress(item)
    util.append(lines, {
      ".PHONY: " .. target, group_of(stage) .. ": " .. target, target .. ": " .. needs,
      recipe(("%s %s%s %s"):format(program, verb, flags, note and target .. " # " .. note or target)),
    })
  end
  util.append(lines, { ".PHONY: " .. group_of(stage), group_of(stage) .. ": " .. needs })
  local forced = util.map(entry.todo, function(item) return item.forced end)
  local whole = #forced == 0 or #forced == #jobs.of(stage)
  if options.executor == "slurm" and stage.kind == "run" and entry.todo[1] and whole then
    rule(stage.path, "submit", entry.todo[1], options.dry and util.count(#entry.todo, "shard"))
    return lines
  end
  for _, item in ipairs(entry.todo) do rule(item.job.path, "step", item, options.dry and item.why) end
  return lines
end

--- On a terminal each step shows how far the whole has come.
local function progress_flags(stages, options)
  local total, done = 0, 0
  if options.dry or options.executor == "slurm" or not host.terminal() then
    return function() return "" end
  end
  for _, entry in ipairs(stages) do
    for _, item in ipairs(entry.todo) do total = total + item.job.seconds end
  end
  return function(item)
    done = done + item.job.seconds
    return (" --progress %d,%.4f"):format(os.time(), done / total)
  end
end

---@param goals string[]
---@param options {dry: boolean?, rerun: string?, study: string?, executor: string?}
---@return string makefile
function plan.makefile(goals, options)
  local executor = options.executor or "local"
  if executor ~= "local" and executor ~= "slurm" then
    util.misuse("no executor '%s'; %s", executor, util.suggest(executor, { "local", "slurm" }))
  end
  local requests, program = requests_of(goals, options), system.call("hyperperc")
  local stages = collect(requests, options)
  local progress = progress_flags(stages, options)
  local all = util.map(stages, function(entry) return group_of(entry.stage) end)
  local lines = { ".SUFFIXES:", ".PHONY: all", "all: " .. table.concat(all, " "), "\t@:" }
  if host.terminal() and not options.dry then table.insert(lines, recipe("printf '\\r\\033[K' >&2")) end
  for _, request in ipairs(requests) do
    for _, stage in ipairs(request.targets) do
      if stage.kind == "product" then
        table.insert(lines, recipe(stage.sheet and "cat " .. stage.path or "echo " .. stage.main))
      end
    end
  end
  for _, entry in ipairs(stages) do util.append(lines, stage_rules(entry, program, options, progress)) end
  return util.lines(lines)
end

return plan
