-- Reads and checks a study file.
local host = require("host")
local sandbox = require("sandbox")
local schema = require("schema")
local system = require("system")
local util = require("util")

local study = {}

local MOST_BYTES, MOST_SHARDS = 1 << 20, 500000
local LATTICES = { "hypercubic", "triangular", "bcc", "fcc" }
-- With fewer, the small runs on each side of p_c would have under four.
local LEAST_BATCHES = {
  { key = "scan_batch", total = "scan_clusters", more = "later_clusters", least = 32 },
  { key = "batch", total = "clusters", least = 128 },
}

---@class Model: table the keys of schema.model, and these
---@field id string as "4d-bond"
---@field key string what streams call it
---@field group Group
---@field neighbours integer

---@class Group the models of one lattice, which share their exponents
---@field id string as "4d"
---@field models Model[]

---@class Study: table the keys of schema.study, and these
---@field source string
---@field groups Group[]

local function code_lines(source)
  local text = source:gsub("\r\n?", "\n") .. "\n"
  return util.map(util.matches(text, "(.-)\n"), function(line) return (line:gsub("%-%-.*", "")) end)
end

--- Lua keeps no line for a table's field, so look for the place that sets the key to this value.
local function line_of(source, key, value)
  local found
  local pattern = "%f[%w_]" .. tostring(key):gsub("%p", "%%%0") .. "[\"'%]%s]*=%s*[\"']?([^\"',}%s]*)"
  if type(key) == "number" then pattern = ",%s*(%d+)" end
  for number, line in ipairs(code_lines(source)) do
    for written in line:gmatch(pattern) do
      if written == tostring(value) or tonumber(written) == value then return number end
      found = found or number
    end
  end
  return found or 1
end

local function checked(settings, rules, complain)
  local out = {}
  for _, key in ipairs(util.keys(settings)) do
    local value, problem = settings[key]
    if type(key) ~= "string" then
      complain(key, value, "a value has no key; write numbers with a decimal point and no commas")
    elseif not rules[key] then
      local hint = schema.study[key] and "it belongs at the top of the file"
      complain(key, value, ("unknown key '%s'; %s"):format(key, hint or util.suggest(key, util.keys(rules))))
    end
    out[key], problem = schema.check(rules[key], value)
    if problem then complain(key, value, key .. " " .. problem) end
  end
  return out
end

local function defaults(rules)
  local out = {}
  for key, rule in pairs(rules) do out[key] = rule.default end
  return out
end

local function with_lattice(model, complain)
  if not model.dim then complain("models", nil, "a model needs a dimension, such as dim = 4") end
  local found, problem = host.model(model.dim, model.lattice)
  if not found and problem:find("^unknown") then
    problem = ("unknown lattice '%s'; %s"):format(model.lattice, util.suggest(model.lattice, LATTICES))
  end
  if not found then complain("lattice", model.lattice, problem) end
  local seeded, seed_problem = host.model(model.dim, model.lattice, model.seed_sites)
  if not seeded then complain("seed_sites", model.seed_sites, seed_problem) end
  if model.p and not model.type then
    complain("p", model.p, 'a pinned p needs type = "bond" or "site" beside it')
  end
  return util.merge(model, seeded, { origin = found.seed_sites })
end

--- The limits that one key sets on another.
local function check_sizes(self, model, complain)
  if self.smin > model.smax // 32 then complain("smin", self.smin, "smin must be at most smax / 32") end
  if self.lmin > model.lmax // 8 then complain("lmin", self.lmin, "lmin must be at most lmax / 8") end
  if model.shard and math.max(model.clusters, model.scan_clusters, model.later_clusters or 0) > model.shard * MOST_SHARDS then
    complain("shard", model.shard, ("a run would have over %d shards; raise shard"):format(MOST_SHARDS))
  end
  for _, rule in ipairs(LEAST_BATCHES) do
    if model[rule.total] < (model[rule.key] or 0) * rule.least then
      complain(rule.key, model[rule.key], ("an error bar needs %d batches; lower %s or raise %s"):format(
        rule.least, rule.key, rule.total))
    elseif model[rule.key] and model[rule.total] + (model[rule.more] or 0) > model[rule.key] * MOST_SHARDS then
      complain(rule.key, model[rule.key], ("a run would have over %d batches; raise %s"):format(MOST_SHARDS, rule.key))
    end
  end
end

local function add_model(self, model, complain)
  local family = model.lattice:find(",") and "custom" or model.lattice
  local stem = ("%dd%s"):format(model.dim, family == "hypercubic" and "" or "-" .. family)
  local namesakes = 0
  for _, group in ipairs(self.groups) do
    if group.stem == stem then namesakes = namesakes + 1 end
    if group.stem == stem and group.lattice == model.lattice then model.group = group end
  end
  if not model.group then
    local id = stem .. (namesakes > 0 and namesakes + 1 or "")
    model.group = { id = id, stem = stem, dim = model.dim, lattice = model.lattice, models = {} }
    table.insert(self.groups, model.group)
  end
  model.id, model.key = model.group.id .. "-" .. model.type, stem .. "-" .. model.type
  model.family = family
  for _, other in ipairs(model.group.models) do
    if other.id == model.id then complain("models", nil, model.id .. " is listed twice") end
  end
  table.insert(model.group.models, model)
  table.insert(self.models, model)
end

---@param path string
---@return Study
function study.load(path)
  local source = util.must(system.read(path, MOST_BYTES + 1))
  if #source > MOST_BYTES then util.fail("%s: larger than the limit of 1 MiB", path) end
  local function complain(key, value, problem)
    util.fail("%s:%d: %s", path, line_of(source, key, value), problem)
  end
  for number, line in ipairs(code_lines(source)) do
    if line:find("^%s*[%w_]+%s*=%s*[%d.]+,%d") then -- Lua would drop what follows the comma
      util.fail("%s:%d: a number has a comma; write 0.5 or 100000", path, number)
    end
  end
  local top = checked(sandbox.run(source, path), util.merge(schema.study, schema.model), complain)
  for key, example in pairs(top.seed and { models = "{ { dim = 4 } }" } or { seed = "1" }) do
    if not top[key] then complain(key, nil, ("%s is missing; add %s = %s"):format(key, key, example)) end
  end
  local self = util.merge(defaults(schema.study), top, { source = source, models = {}, groups = {} })
  for _, entry in ipairs(top.models) do
    if type(entry) ~= "table" then
      complain("models", nil, "each model must be a table, such as { dim = 4 }")
    end
    local model = util.merge(defaults(schema.model), top, checked(entry, schema.model, complain))
    model = with_lattice(model, complain)
    check_sizes(self, model, complain)
    for _, kind in ipairs(model.type and { model.type } or { "bond", "site" }) do
      add_model(self, util.merge(model, { type = kind }), complain)
    end
  end
  return self
end

return study
