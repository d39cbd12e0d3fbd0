-- A study's stages, and the streams that they have written.
--
-- A run is a folder of shards, a single is one stream, and a product is text made from singles.
local host = require("host")
local util = require("util")

---@alias Setting {[1]: string, [2]: string|number, default: any} an option, and a stream parameter

---@class Stage
---@field name string as "grow-dmin/4d-bond"
---@field kind "run"|"single"|"product"
---@field path string
---@field needs Stage[]
---@field about string
---@field tool? string
---@field settings? fun(): Setting[] may read the streams of `needs`
---@field probe? Stage a sampler's
---@field is_probe? boolean
---@field minor? boolean progress and a short audit pass over it
---@field gives_p? boolean a fit at whose p_c other runs are grown
---@field reads? Stage[] an analysis's runs
---@field threshold? Stage the fit that an analysis takes as --pc
---@field code? string the code that must have written it

---@class Graph
---@field study Study
---@field folder string of the streams
---@field out string the folder of the products
---@field literature string a path
---@field stages Stage[]
---@field named table<string, Stage>
---@field stand_in table<string, string> files that are read in place of others
local Graph = {}
Graph.__index = Graph

---@param fields table study, folder, out and literature
---@return Graph
function Graph.new(fields)
  local empty = { stages = {}, named = {}, stand_in = {}, streams = {}, results = {} }
  return setmetatable(util.merge(fields, empty), Graph)
end

--- Adds a stage, or returns the one that has its name.
---@param stage table
---@return Stage
function Graph:add(stage)
  if self.named[stage.name] then return self.named[stage.name] end
  local folder = stage.kind == "product" and self.out or self.folder
  stage.path = folder .. "/" .. stage.name .. (stage.kind == "single" and ".gz" or "")
  self.named[stage.name] = stage
  table.insert(self.stages, stage)
  return stage
end

--- A checked stream without its rows.
---@param path string
---@return Stream?
---@return string? problem
function Graph:stream(path)
  path = self.stand_in[path] or path
  self.streams[path] = self.streams[path] or { host.read(path) }
  return self.streams[path][1], self.streams[path][2]
end

---@class Result a row of an analysis
---@field quantity string
---@field model string
---@field variant string
---@field x number?
---@field value number?
---@field error number?

--- The rows of an analysis that have these fields. A field that is nil matches any.
---@param stage Stage
---@param wanted {quantity: string?, model: string?, variant: string?, x: number?}
---@return Result[]
function Graph:rows(stage, wanted)
  local path = self.stand_in[stage.path] or stage.path
  self.results[path] = self.results[path] or util.map(util.must(host.read(path, true)).rows, function(row)
    return { quantity = row[1], model = row[2], variant = row[3], x = tonumber(row[4] or ""),
      value = tonumber(row[5] or ""), error = tonumber(row[6] or "") }
  end)
  return util.map(self.results[path], function(row)
    for key, value in pairs(wanted) do
      if row[key] ~= value then return nil end
    end
    return row
  end)
end

--- One row, or an empty table.
---@param stage Stage
---@param quantity string
---@param model Model?
---@param variant string?
---@param x number?
---@return Result
function Graph:find(stage, quantity, model, variant, x)
  local wanted = { quantity = quantity, model = model and model.key, variant = variant or "-", x = x }
  return self:rows(stage, wanted)[1] or {}
end

---@param stage Stage
---@param quantity string
---@param model Model?
---@return Result
function Graph:need(stage, quantity, model)
  local row = self:find(stage, quantity, model)
  return row.value and row or util.fail("%s has no %s", stage.path, quantity)
end

--- These stages and all that they need, each after its needs.
---@param targets Stage[]
---@return Stage[]
function Graph:closure(targets)
  local seen, order = {}, {}
  local function want(stage)
    if seen[stage] then return end
    seen[stage] = true
    for _, need in ipairs(stage.needs) do want(need) end
    table.insert(order, stage)
  end
  for _, stage in ipairs(targets) do want(stage) end
  return order
end

--- The stages that a person means: by name, by its first part, or by any of its words.
---@param query string
---@return Stage[]
function Graph:match(query)
  local words = util.matches(query:lower(), "%w+")
  for _, test in ipairs({
    function(stage) return stage.name == query or stage.path == query end,
    function(stage) return stage.name:match("^[^/]*") == query end,
    function(stage)
      for _, word in ipairs(words) do
        if not stage.name:find("%f[%w]" .. word .. "%f[%W]") then return false end
      end
      return #words > 0 and not stage.name:find("^seed%d") and not stage.is_probe
    end,
  }) do
    local found = util.map(self.stages, function(stage) return test(stage) and stage end)
    if #found > 0 then return found end
  end
  return util.misuse("no stage '%s'; %s", query, util.suggest(query, util.pluck(self.stages, "name")))
end

--- The stages of one family, as "pc-fit", that exist for a list of models or groups.
---@param family string
---@param list {id: string}[]
---@return Stage[]
function Graph:family(family, list)
  return util.map(list, function(each) return self.named[family .. "/" .. each.id] end)
end

return Graph
