-- Runs a study file with no access to the system, since it may be someone else's.
local util = require("util")

local sandbox = {}

local MOST_STEPS = 10000000

local function sorted_pairs(map)
  local keys, index = util.keys(map), 0
  return function()
    index = index + 1
    if keys[index] ~= nil then return keys[index], map[keys[index]] end
  end
end

local function library()
  local maths = util.merge(math)
  maths.random, maths.randomseed = nil, nil
  return {
    math = maths, string = util.merge(string), table = util.merge(table), ipairs = ipairs,
    pairs = sorted_pairs, select = select, tonumber = tonumber, tostring = tostring,
    assert = assert, error = error,
  }
end

--- The globals that the source sets, or the table that it returns.
---@param source string
---@param path string for messages
---@return table settings
function sandbox.run(source, path)
  if source:find("^\255\254") or source:find("^\254\255") or source:find("\0", 1, true) then
    util.fail("%s:1: not UTF-8 text; if it is UTF-16, save it as UTF-8", path)
  end
  if source:find("^\27") then util.fail("%s:1: starts with an escape code; a study is plain text", path) end
  local allowed = library()
  local globals = setmetatable({}, {
    __index = function(_, name)
      if allowed[name] then return allowed[name] end
      local hint = _G[name] and "a study runs without it" or "if it is text, put it in quotes"
      error(("'%s' is not defined: %s"):format(name, hint), 2)
    end,
  })
  local chunk, result = load(source:gsub("^\239\187\191", ""), "=study", "t", globals)
  local ok = false
  if chunk then
    local thread = coroutine.create(chunk)
    debug.sethook(thread, function() error("the study runs for too long", 2) end, "", MOST_STEPS)
    ok, result = coroutine.resume(thread)
  end
  if not ok then util.fail("%s:%s", path, (tostring(result):gsub("^study:", ""))) end
  return util.merge(globals, type(result) == "table" and result or {})
end

return sandbox
