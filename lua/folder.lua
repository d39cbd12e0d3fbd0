-- Makes a study folder, and packs a study's results for someone else.
local host = require("host")
local products = require("products.all")
local state = require("dag.state")
local system = require("system")
local util = require("util")

local folder = {}

local TEMPLATES = { "pipeline/default.lua", "pipeline/smoke.lua", "pipeline/literature.tsv", "pipeline/study.mk" }

local MAKEFILE = [[
# make results/table2        Table II of pipeline/default.lua; also table1, figures, report
# make results/NAME/table2   the same for pipeline/NAME.lua
# make status, audit, rerun  see 'hyperperc --help'

HYPERPERC ?= $(if $(shell command -v hyperperc),hyperperc,$(INSTALLED))
define INSTALLED
%s
endef

.DEFAULT_GOAL := status
include pipeline/study.mk
]]

---@param path string
function folder.init(path)
  local files = { Makefile = MAKEFILE:format((util.quote(system.tool("hyperperc")):gsub("%$", "$$"))) }
  for _, name in ipairs(TEMPLATES) do files[name] = host.embedded(name) end
  for _, name in ipairs(util.keys(files)) do
    local found = system.read(path .. "/" .. name)
    if found and found ~= files[name] then util.fail("%s/%s exists, so nothing was written", path, name) end
  end
  for name, text in pairs(files) do system.write(path .. "/" .. name, text) end
end

--- Packs the products that have been made and all their streams, as they lie under results/.
---@param graph Graph
---@param archive string
---@return string[] products
function folder.pack(graph, archive)
  local made = util.map(graph.stages, function(stage)
    return stage.kind == "product" and host.kind(stage.main) and stage
  end)
  if #made == 0 then util.fail("the study %s has no table yet", graph.name) end
  local paths = { graph.folder .. "/study.lua", graph.folder .. "/literature.tsv" }
  for _, each in ipairs(state.of(graph, made, {})) do
    local stage = each.stage
    if each.todo[1] then util.fail("%s is not current (%s): run make first", stage.path, each.todo[1].why) end
    util.append(paths, stage.kind == "product" and util.keys(products.render(graph, stage)) or util.pluck(stage.jobs, "path"))
    util.append(paths, stage.derived and stage.derived(graph) or {})
  end
  local list, packed = system.scratch(), system.scratch()
  system.write(list, util.lines(paths))
  local ok, errors = system.capture({ "tar", "--owner=0", "--group=0", "--numeric-owner", "-czf", packed, "-T", list })
  if not ok then util.fail("tar failed: %s", errors) end
  util.must(host.write(archive, util.must(system.read(packed))))
  return util.pluck(made, "main")
end

return folder
