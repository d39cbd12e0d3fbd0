-- The stages that test the paper's other methods and claims.
local builder = require("dag.builder")
local exponents = require("dag.exponents")
local util = require("util")

local claims = {}

claims.METHODS = { "shell", "hash", "blocks" }

--- Sides that keep a Hoshen-Kopelman lattice to about a million sites.
claims.SLICE_SIDES = { [2] = 512, [3] = 64, [4] = 24, [5] = 12, [6] = 8, [7] = 5, [8] = 4 }
local SLICE_LATTICES = 32

--- `share` is of the study's walks. The weak generators are there to be caught.
claims.GENERATOR_TESTS = {
  { test = "hull", dim = 2, type = "bond", side = 512, share = 1, generator = "r250", weak = true },
  { test = "hull", dim = 2, type = "bond", side = 512, share = 1, generator = "gfsr4" },
  { test = "hull", dim = 2, type = "bond", side = 512, share = 1 },
  { test = "hull", dim = 4, type = "bond", side = 64, share = 1, rounds = 4, weak = true },
  { test = "hull", dim = 4, type = "bond", side = 64, share = 16 },
  { test = "hull", dim = 4, type = "site", side = 64, share = 16 },
  { test = "hull", dim = 5, type = "bond", side = 64, share = 16 },
  { test = "hull", dim = 5, type = "site", side = 64, share = 16 },
  { test = "pairs", dim = 5, type = "site", side = 64, share = 16, rounds = 3, weak = true },
  { test = "pairs", dim = 4, type = "bond", side = 64, share = 64 },
  { test = "pairs", dim = 4, type = "site", side = 64, share = 64 },
  { test = "pairs", dim = 5, type = "bond", side = 64, share = 64 },
  { test = "pairs", dim = 5, type = "site", side = 64, share = 64 },
}
for _, case in ipairs(claims.GENERATOR_TESTS) do
  case.generator, case.rounds = case.generator or "philox", case.rounds or 8
  case.name = ("%s/%dd-%s-%s%s"):format(case.test, case.dim, case.type, case.generator,
    case.generator == "philox" and case.rounds or "")
end

--- The means of run "a/b" are stage "a-mean/b".
local function add_mean(graph, run, per)
  builder.analysis(graph, {
    name = run.name:gsub("/", "-mean/"), about = "averages the batches", tool = "batch-mean",
    reads = { run }, fixed = { { "per", per } },
  })
end

local function add_model(graph, model)
  local p, needs = exponents.critical_p(graph, model)
  local seed, probe_p = graph.study.seed, builder.probe_p(model)
  local common = { model = model, seed = seed, needs = needs, p = p, first = 0,
    clusters = model.method_clusters }
  for _, method in ipairs(claims.METHODS) do
    add_mean(graph, builder.growth(graph, util.merge(common, {
      name = method .. "/" .. model.id, about = "distances by the " .. method .. " method",
      method = method, lmax = model.method_lmax,
      first = method == "blocks" and builder.RANGE or 0, -- or it would repeat the hash's clusters
    })), "sites")
  end
  add_mean(graph, builder.growth(graph, util.merge(common, {
    name = "sizes/" .. model.id, about = "the largest shell against size", method = "shell",
    smax = model.smax, clusters = 4 * model.method_clusters,
  })), "at_least")
  add_mean(graph, builder.sampler(graph, util.merge(common, {
    name = "bonds/" .. model.id, about = "bonds and backbones", tool = "grow-bonds",
    fixed = builder.model_settings(model, {}), cost = builder.cost(model, "lmax", model.method_lmax, "hash"),
    values = function() return { p = p(), lmax = model.method_lmax, seed = seed } end,
    probe_name = "grow-bonds-" .. model.id,
    probe_values = { p = probe_p, lmax = 16, clusters = 256, batch = 256 },
  })), "clusters")
  builder.sampler(graph, {
    kind = "single", name = "grow-giant/" .. model.id, about = "finds and grows a giant cluster",
    tool = "grow-giant", needs = needs, fixed = builder.model_settings(model, {}),
    seconds = model.giant * 1.5e-7, checkpoint = true,
    values = function() return { p = p(), size = model.giant, seed = seed } end,
    probe_name = "grow-giant-" .. model.id, probe_values = { p = 0.9, size = 1000 },
  })
  if model.lattice ~= "hypercubic" or model.seed_sites ~= model.origin then return end
  local side = claims.SLICE_SIDES[model.dim]
  add_mean(graph, builder.sampler(graph, {
    name = "slices/" .. model.id, about = "sizes by Hoshen-Kopelman labelling", tool = "hk-scan",
    needs = needs, first = 0, clusters = SLICE_LATTICES, batch = 1, cost = 0.1,
    fixed = { { "dim", model.dim }, { "type", model.type } },
    values = function() return { p = p(), side = side, smax = math.min(side, 8), seed = seed } end,
    probe_name = "hk-scan-" .. model.id,
    probe_values = { p = probe_p, side = 3, smax = 3, clusters = 4, batch = 4 },
  }), "sites")
end

---@param graph Graph
function claims.add(graph)
  for _, model in ipairs(graph.study.models) do add_model(graph, model) end
  for _, case in ipairs(claims.GENERATOR_TESTS) do
    add_mean(graph, builder.sampler(graph, {
      name = case.name, about = "trials with a chance of 1/2", tool = "rng-test",
      first = 0, clusters = case.share * graph.study.walks,
      cost = case.test == "hull" and 1e-7 * case.side ^ 1.75 or 1e-5,
      fixed = { { "test", case.test }, { "dim", case.dim }, { "type", case.type },
        { "generator", case.generator, default = "philox" }, { "rounds", case.rounds, default = 8 } },
      values = function() return { side = case.side, seed = graph.study.seed } end,
      probe_name = case.name:gsub("/", "-"), probe_values = { side = 16, clusters = 64, batch = 8 },
    }), "trials")
  end
end

return claims
