-- Parses the command line of hyperperc, and turns failures into messages.
local host = require("host")
local commands = require("commands")
local help = require("help")
local util = require("util")

local main = {}

local function parse(command, arguments)
  local known, words, options, index = {}, {}, {}, 2
  for _, option in ipairs(command.options or {}) do known[option[1]] = option end
  while arguments[index] do
    local word = arguments[index] == "-o" and "--output" or arguments[index]
    local name, equals, value = word:match("^%-%-([^=]+)(=?)(.*)$")
    if word == "--" then
      table.move(arguments, index + 1, #arguments, #words + 1, words)
      break
    elseif not name then
      table.insert(words, word)
    elseif not known[name] then
      util.misuse("%s has no option '--%s'", command.name, name)
    elseif known[name][2] and equals == "" then
      index = index + 1
      options[name] = arguments[index] or util.misuse("--%s needs a value", name)
    elseif not known[name][2] and equals ~= "" then
      util.misuse("--%s takes no value", name)
    else
      options[name] = not known[name][2] or value
    end
    index = index + 1
  end
  if #words < (command.least or 0) or #words > (command.most or #words) then
    util.misuse("usage: hyperperc %s %s", command.name, command.operands)
  end
  return words, options
end

local function dispatch(arguments)
  local command = util.map(commands, function(each) return each.name == arguments[1] and each end)[1]
  for _, word in ipairs(arguments) do
    local text = (word == "--help" or word == "-h") and help.text(command and { command } or commands)
      or word == "--man" and help.manual(commands)
      or word == "--version" and ("hyperperc %s\n"):format(host.version)
    if text then return io.write(text) and 0 end
  end
  if not arguments[1] then util.misuse("a command is needed") end
  if not command then
    util.misuse("no command '%s'; %s", arguments[1], util.suggest(arguments[1], util.pluck(commands, "name")))
  end
  return command.run(parse(command, arguments))
end

---@param arguments string[]
---@return integer status
function main.run(arguments)
  local ok, result = xpcall(dispatch, function(problem)
    return type(problem) == "table" and problem or { message = debug.traceback(problem, 2), status = 1 }
  end, arguments)
  if ok then return result or 0 end
  if type(result) ~= "table" then result = { message = result, status = 1 } end -- out of memory
  io.stderr:write("hyperperc: ", util.printable(result.message), "\n", result.status == 2 and "Try 'hyperperc --help'.\n" or "")
  return result.status
end

return main
