-- Checks a chain: every digest, every link between streams, every analysis, and the product.
-- Commands come from the study, never from a stream's record, and write only to a scratch folder.
local host = require("host")
local jobs = require("dag.jobs")
local products = require("products.all")
local system = require("system")
local util = require("util")

local verify = {}

---@class Findings
---@field broken {link: string, path: string, problem: string}[]
---@field bad table<Stage, boolean> stages with a broken link
---@field streams integer
---@field recomputed integer
---@field rounded string[] analyses that agree but for their last digits

---@param findings Findings
---@param stage Stage
---@param path string
---@param problem string
function verify.report(findings, stage, path, problem)
  findings.bad[stage] = true
  table.insert(findings.broken, { link = stage.name, path = path, problem = problem })
end

--- Calls `action`, and turns a failure that was meant for the user into a broken link.
---@param findings Findings
---@param stage Stage
---@param action fun(): any
---@return any?
function verify.guard(findings, stage, action)
  local ok, result = pcall(action)
  if ok then return result end
  verify.report(findings, stage, stage.path, "cannot be checked: " .. (result.message or tostring(result)))
end

local function unreadable(graph, stage)
  for _, need in ipairs(stage.needs) do
    for _, job in ipairs(need.kind == "product" and {} or jobs.of(need)) do
      if not graph:stream(job.path) then return true end
    end
  end
end

local function check_links(graph, stage, findings)
  local blind = unreadable(graph, stage) -- that is reported where it lies
  for _, job in ipairs(jobs.of(stage)) do
    local fault = not host.kind(job.path) and "missing" or select(2, graph:stream(job.path))
    if not blind then fault = jobs.fault(graph, job, job.path, true) end
    if fault then verify.report(findings, stage, job.path, fault) end
    findings.streams = findings.streams + 1
  end
  return not blind
end

--- Another maths library may round an analysis's last digit the other way.
local function nearly(kept, again)
  for column, text in ipairs(kept) do
    local a, b = tonumber(text), tonumber(again[column] or "")
    local error = tonumber(again[6] or "")
    local room = error and 0.002 * error or again[1]:find("^fit_") and 0.002 or 0
    if text ~= again[column] and not (column > 4 and a and b and math.abs(a - b) <= room) then return false end
  end
  return true
end

local function compare(stage, path, findings)
  local kept, again = util.must(host.read(stage.path, true)), util.must(host.read(path, true))
  findings.recomputed = findings.recomputed + 1
  if kept.digest == again.digest then return end
  for index = 1, math.max(#kept.rows, #again.rows) do
    local a, b = kept.rows[index] or { "nothing" }, again.rows[index] or { "nothing" }
    if not (stage.reads and nearly(a, b)) and table.concat(a, " ") ~= table.concat(b, " ") then
      return verify.report(findings, stage, stage.path, ("has '%s' where running it again gives '%s'"):format(
        table.concat(a, " "), table.concat(b, " ")))
    end
  end
  table.insert(findings.rounded, stage.name)
end

--- Checks the streams of these stages. Returns the runs and long singles that can be replayed.
---@param graph Graph
---@param stages Stage[]
---@param findings Findings
---@return Stage[]
function verify.streams(graph, stages, findings)
  local work, samplers = {}, {}
  for _, stage in ipairs(stages) do
    local sound = stage.kind ~= "product" and verify.guard(findings, stage, function()
      return check_links(graph, stage, findings)
    end) and not findings.bad[stage]
    if sound and stage.probe then
      table.insert(samplers, stage)
    elseif sound then
      local output = system.scratch()
      table.insert(work, {
        command = jobs.command(graph, jobs.of(stage)[1], output),
        done = function(ok, errors)
          if ok then return compare(stage, output, findings) end
          verify.report(findings, stage, stage.path, "cannot be recomputed: " .. errors)
        end,
      })
    end
  end
  system.run_all(work)
  return samplers
end

local function first_difference(found, expected)
  local a, b = util.matches(found .. "\n", "(.-)\n"), util.matches(expected .. "\n", "(.-)\n")
  for line = 1, math.max(#a, #b) do
    if a[line] ~= b[line] then
      local ours, theirs = util.matches(b[line] or "", "%S+"), util.matches(a[line] or "", "%S+")
      local word = 1
      while ours[word] and ours[word] == theirs[word] do word = word + 1 end
      return ("line %d has '%s' where the streams give '%s'"):format(line, (theirs[word] or ""):sub(1, 60),
        (ours[word] or ""):sub(1, 60))
    end
  end
end

--- Renders a product again and compares its files.
---@param graph Graph
---@param stage Stage
---@param findings Findings
function verify.product(graph, stage, findings)
  local files = verify.guard(findings, stage, function() return products.render(graph, stage) end) or {}
  for _, path in ipairs(util.keys(files)) do
    local text = system.read(path)
    text = text and text:gsub("^\239\187\191", ""):gsub("\r\n", "\n")
    if text ~= files[path] then
      verify.report(findings, stage, path, text and first_difference(text, files[path]) or "missing")
    end
  end
end

return verify
