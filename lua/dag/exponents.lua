-- The stages from a seed to p_c, tau and d_min.
local host = require("host")
local builder = require("dag.builder")
local util = require("util")

local exponents = {}

local FIRST_SMAX, FIRST_POINTS, ROUND_CLUSTERS = 64, 24, 8192
local ROUND_OFFSETS, CENTRE_OFFSETS = { -1.2, -0.4, 0.4, 1.2 }, { -0.4, 0.4 }
local WING_OFFSET, BATCHES_PER_SHARD = 0.3, 8
local LATER_RANGES = 32 -- past those of all rounds

--- Gives a run the batch size that the study fixes, if it does.
local function batched(batch, spec)
  return util.merge(spec, { batch = batch, shard = batch and BATCHES_PER_SHARD * batch })
end

--- Enough digits to keep p values apart, and too few to show the last bits of a power.
local function tidy(p, digits)
  return tonumber(("%." .. digits .. "g"):format(math.max(1e-6, math.min(p, 1))))
end

--- From below the rigorous bound 1 / (neighbours - 1) to nearly 1, in equal ratios.
local function wide_bracket(model)
  local low, list = 0.8 / model.neighbours, {}
  for k = 0, FIRST_POINTS - 1 do
    list[k + 1] = host.real(tidy(low * (0.95 / low) ^ (k / (FIRST_POINTS - 1)), 4))
  end
  return table.concat(list, ",")
end

--- A p that lies `offset` scales from a bracket's centre, for a run to `smax`.
local function near(graph, bracket, offset, smax)
  local centre = graph:need(bracket, "centre", bracket.model).value
  local scale = graph:need(bracket, "scale", bracket.model).value * math.sqrt(bracket.smax / smax)
  return tidy(centre + offset * scale, math.max(4, 3 - math.floor(math.log(scale, 10))))
end

--- The cutoff quadruples up to a quarter of smax. A study may ask for one more round, at smax.
local function rounds_of(model)
  local rounds, smax = {}, FIRST_SMAX
  while 4 * smax <= model.smax do
    table.insert(rounds, { smax = smax, clusters = ROUND_CLUSTERS, offsets = rounds[1] and ROUND_OFFSETS })
    smax = 4 * smax
  end
  return util.append(rounds, { model.centre_clusters
    and { smax = model.smax, clusters = model.centre_clusters, offsets = CENTRE_OFFSETS } })
end

local function add_rounds(graph, model, seed, prefix)
  local bracket
  for number, round in ipairs(rounds_of(model)) do
    local last = bracket
    local scan = builder.growth(graph, {
      name = ("%sround%d/%s"):format(prefix, number, model.id), minor = true,
      about = last and "narrows the bracket" or "scans the wide bracket",
      model = model, seed = seed, smax = round.smax, needs = { last },
      first = (3 + number) * builder.RANGE, clusters = round.clusters, batch = ROUND_CLUSTERS // 4,
      p = function()
        if not last then return wide_bracket(model) end
        return table.concat(util.map(round.offsets, function(offset)
          return host.real(near(graph, last, offset, round.smax))
        end), ",")
      end,
    })
    scan.cost = scan.cost * (last and #round.offsets or FIRST_POINTS)
    bracket = builder.analysis(graph, {
      name = ("%sbracket%d/%s"):format(prefix, number, model.id), about = "locates p_c roughly",
      tool = "pc-fit", reads = { scan }, fixed = { { "bracket", "yes" } },
      model = model, smax = round.smax, minor = true,
    })
  end
  return bracket
end

--- The scan near p_c and those on each side. Later ones have the same p, and other cluster numbers.
local function add_scans(graph, model, seed, prefix, bracket, later)
  local clusters = later and model.later_clusters or model.scan_clusters
  return util.map({ 0, -1, 1 }, function(side, index)
    return builder.growth(graph, batched(model.scan_batch, {
      name = prefix .. (later and "later-" or "pc-") .. ({ "scan/", "below/", "above/" })[index] .. model.id,
      about = side == 0 and "cluster sizes near p_c" or "how sizes depend on p",
      model = model, seed = seed, smax = model.smax, needs = { bracket }, minor = side ~= 0,
      first = ((later and LATER_RANGES or 0) + index) * builder.RANGE, clusters = clusters // (side == 0 and 1 or 8),
      p = function() return near(graph, bracket, side * WING_OFFSET, model.smax) end,
    }))
  end)
end

--- Returns the fit of all scans. If some are later ones, a pilot fit of the rest fixes the p of other runs.
local function add_threshold(graph, group, seed, prefix)
  local scans, later = {}, {}
  for _, model in ipairs(group.models) do
    if not model.p then
      local bracket = add_rounds(graph, model, seed, prefix)
      util.append(scans, add_scans(graph, model, seed, prefix, bracket, false))
      if model.later_clusters then util.append(later, add_scans(graph, model, seed, prefix, bracket, true)) end
    end
  end
  local function add_fit(family, about, reads)
    return builder.analysis(graph, {
      name = prefix .. family .. group.id, about = about, tool = "pc-fit", reads = reads, gives_p = reads == scans,
      fixed = { { "bracket", "no", default = "no" }, { "smin", graph.study.smin } },
    })
  end
  if later[1] then add_fit("pc-pilot/", "fits the p_c at which clusters are grown", scans) end
  return scans[1] and add_fit("pc-fit/", "fits p_c and tau", later[1] and util.append(later, scans) or scans)
end

--- The p at which a model is grown, and the stages that it comes from.
---@param graph Graph
---@param model Model
---@param prefix string?
---@return fun(): number
---@return Stage[]
function exponents.critical_p(graph, model, prefix)
  if model.p then return function() return model.p end, {} end
  local function named(family) return graph.named[(prefix or "") .. family .. model.group.id] end
  local fit = named("pc-pilot/") or named("pc-fit/")
  return function() return graph:need(fit, "p_c", model).value end, { fit }
end

local function add_spreading(graph, group, seed, prefix, threshold)
  local study, main, all = graph.study, {}, {}
  for _, model in ipairs(group.models) do
    local p_c, needs = exponents.critical_p(graph, model, prefix)
    for index, side in ipairs(model.p and { 0 } or { 0, -1, 1 }) do
      local run = builder.growth(graph, batched(model.batch, {
        name = prefix .. ({ "grow-dmin/", "grow-below/", "grow-above/" })[index] .. model.id,
        about = side == 0 and "distances at " .. (model.p and "a pinned p" or "our p_c")
          or "how distances depend on p",
        model = model, seed = seed, lmax = model.lmax, needs = needs, minor = side ~= 0,
        first = 0, clusters = side == 0 and model.clusters or math.max(model.clusters // 32, 2048),
        p = function() return side == 0 and p_c() or tidy(p_c() * (1 + side / model.lmax), 10) end,
      }))
      table.insert(all, run)
      if side == 0 then table.insert(main, run) end
    end
  end
  local observable = { "observable", study.observable, default = "r" }
  builder.analysis(graph, {
    name = prefix .. "eff-exp/" .. group.id, about = "fits z and d_min", tool = "eff-exp",
    reads = all, threshold = threshold,
    fixed = { { "lmin", study.lmin }, { "delta", study.delta, default = 0.5 }, observable },
  })
  builder.analysis(graph, {
    name = prefix .. "hbound/" .. group.id, about = "bounds z from h(l)", tool = "hbound",
    reads = main, fixed = { observable },
  })
end

---@param graph Graph
---@param seed integer
---@param prefix string of the stages' names
function exponents.add(graph, seed, prefix)
  for _, group in ipairs(graph.study.groups) do
    add_spreading(graph, group, seed, prefix, add_threshold(graph, group, seed, prefix))
  end
end

--- The stages of the k-th repeat of the study, which has the seed plus k.
---@param graph Graph
---@param k integer
function exponents.add_repeat(graph, k)
  local prefix = ("seed%d/"):format(k)
  if not graph.named[prefix .. "eff-exp/" .. graph.study.groups[1].id] then
    exponents.add(graph, graph.study.seed + k, prefix)
  end
end

return exponents
