-- Describes the stages behind a number, from the fit back to the seed.
local jobs = require("dag.jobs")
local util = require("util")

local chain = {}

---@class Link
---@field stage string
---@field summary string
---@field details string[]
---@field command string?
---@field digest string?
---@field minor boolean? a short chain folds it

local function brief(number)
  return number and ("%.2g"):format(number) or "-"
end

--- For each ansatz, the windows with 2% of the weight or more, and how well they fit.
local function fit_details(graph, stage)
  local variable, exponent = "s", "Omega"
  if stage.tool == "eff-exp" then variable, exponent = "l", "Delta" end
  local used, order = {}, {}
  for _, row in ipairs(graph:rows(stage, { quantity = "fit_weight" })) do
    if row.value >= 0.02 then
      if not used[row.variant] then used[row.variant], order[#order + 1] = {}, row.variant end
      local function value(name) return graph:find(stage, name, nil, row.variant, row.x).value end
      table.insert(used[row.variant], { x = ("%d"):format(row.x), exponent = ("%.2f"):format(value("fit_exponent")),
        chi2 = ("%.0f/%d"):format(value("fit_chi2"), value("fit_dof")) })
    end
  end
  return util.map(order, function(ansatz)
    local function list(name) return table.concat(util.pluck(used[ansatz], name), ", ") end
    return ("ansatz %s: window %s >= %s; chi^2/dof %s; %s %s"):format(ansatz, variable, list("x"),
      list("chi2"), exponent, list("exponent"))
  end)
end

local function budget_details(graph, stage)
  if stage.tool == "eff-exp" then
    local function part(name) return brief(graph:find(stage, "d_min", nil, name).error) end
    return { ("error budget of d_min: %s statistical, %s from windows and ansatzes, %s from p_c"):format(
      part("clusters"), part("windows"), part("p_c")) }
  end
  return { table.concat(util.map(graph:rows(stage, { variant = "stat" }), function(row)
    local sys = graph:rows(stage, { quantity = row.quantity, model = row.model, variant = "sys" })[1]
    return ("%s %.10g (stat %s, sys %s)"):format(row.model == "-" and "tau" or "p_c " .. row.model:match("%a+$"),
      row.value, brief(row.error), brief(sys.error))
  end), "; ") }
end

local function summary_of(graph, stage)
  if stage.kind ~= "run" then
    local stream = stage.kind == "single" and graph:stream(stage.path)
    return stage.about .. (stream and ", sha256 " .. stream.digest:sub(1, 12) or ""), stream and stream.digest or nil
  end
  return ("%s: clusters %d-%d in %s"):format(stage.about, stage.first, stage.first + stage.clusters - 1,
    util.count(#jobs.of(stage), "shard"))
end

---@param graph Graph
---@param stage Stage
---@param call fun(tool: string): string
---@return Link
function chain.link(graph, stage, call)
  local summary, digest = summary_of(graph, stage)
  local link = { stage = stage.name, summary = summary, digest = digest, details = {}, minor = stage.minor or false }
  pcall(function() -- a damaged stream leaves these out, and is reported by the checks
    link.command = stage.tool and jobs.pasteable(stage, call(stage.tool))
    if stage.tool == "eff-exp" or stage.tool == "pc-fit" and not stage.minor then
      link.details = util.append(fit_details(graph, stage), budget_details(graph, stage))
    end
  end)
  return link
end

--- The stages behind these, each before what it came from.
---@param graph Graph
---@param targets Stage[]
---@return Stage[]
function chain.stages(graph, targets)
  local depth, order = {}, graph:closure(targets)
  for index = #order, 1, -1 do
    local stage = order[index]
    depth[stage] = depth[stage] or 0
    for _, need in ipairs(stage.needs) do depth[need] = math.max(depth[need] or 0, depth[stage] + 1) end
  end
  local rank = {}
  for index, stage in ipairs(order) do rank[stage] = index + #order * (stage.is_probe and #order or depth[stage]) end
  table.sort(order, function(a, b) return rank[a] < rank[b] end)
  return order
end

--- The first part of the names of some links, each once, with numbered ones as a range.
---@param links Link[]
---@return string
function chain.families(links)
  local highest, order = {}, {}
  for _, link in ipairs(links) do
    local stem, number = link.stage:match("^(.-)(%d*)/")
    if not highest[stem] then table.insert(order, stem) end
    highest[stem] = math.max(highest[stem] or 0, tonumber(number) or 0)
  end
  return table.concat(util.map(order, function(stem)
    return stem .. (highest[stem] > 0 and "1-" .. highest[stem] or "")
  end), ", ")
end

return chain
