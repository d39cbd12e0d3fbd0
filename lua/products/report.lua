-- One self-contained page: the tables, the figures and the DAG. A number links to its chain, which
-- the style sheet shows while it is the page's target, so the page needs no script.
local host = require("host")
local chain = require("audit.chain")
local diagram = require("products.diagram")
local escape = require("products.escape")
local plates = require("products.plates")
local sheet = require("products.sheet")
local system = require("system")
local util = require("util")

---@type Product
local report = { about = "the report", main = "report.html" }

local TABLES = { "table1", "table2" }
local html = escape.html

---@param graph Graph
---@return Stage[]
function report.needs(graph)
  return util.map({ "table1", "table2", "figures" }, function(name) return graph.named[name] end)
end

local function anchor(stage)
  return "chain-" .. stage.name:gsub("/", "-")
end

local function cell_html(cell)
  if not cell then return "<td>–</td>" end
  if cell.stage then return ('<td><a href="#%s">%s</a></td>'):format(anchor(cell.stage), html(cell.text)) end
  return ("<td%s>%s</td>"):format(cell.source and ' title="' .. html(cell.source) .. '"' or "", html(cell.text))
end

local function table_html(self)
  local lines = { "<h2>" .. sheet.typeset(self.title, "html") .. "</h2>" }
  for _, block in ipairs(self.blocks) do
    local columns = sheet.shown(self, block)
    local function row_html(make) return "<tr>" .. table.concat(util.map(columns, make)) .. "</tr>" end
    util.append(lines, {
      '<div class="scroll"><table>' .. (block.title and "<caption>" .. sheet.typeset(block.title, "html") .. "</caption>" or ""),
      row_html(function(column) return "<th>" .. sheet.typeset(sheet.heading(column), "html") .. "</th>" end),
    })
    for _, row in ipairs(self.rows) do
      table.insert(lines, row_html(function(column) return cell_html(row[column[1]]) end))
    end
    table.insert(lines, "</table></div>")
  end
  return util.append(lines, { '<p class="note">' .. sheet.typeset(table.concat(self.notes, " "), "html") .. "</p>" })
end

local function figure_html(graph, figure)
  local svg = util.must(system.read(("%s/figures/%s.svg"):format(graph.out, figure.name)))
  local address = svg:gsub("%s+", " "):gsub("[^%w =/:.,()-]", function(c) return ("%%%02X"):format(c:byte()) end)
  return ('<figure><img alt="%s" src="data:image/svg+xml,%s"><figcaption><b>%s.</b> %s</figcaption></figure>'):format(
    html(figure.caption), address, figure.name, sheet.typeset(figure.caption, "html"))
end

local function link_html(link)
  local details = util.map(link.details, function(detail) return '<br><span class="note">' .. html(detail) .. "</span>" end)
  return ("<li><b>%s</b>: %s%s<pre>%s</pre></li>"):format(link.stage, html(link.summary), table.concat(details), html(link.command))
end

local function chain_html(graph, stage)
  local links = util.map(chain.stages(graph, { stage }), function(each)
    return chain.link(graph, each, function(tool) return tool end)
  end)
  local function items(minor)
    return table.concat(util.map(links, function(link, place)
      return (place > 1 and link.minor or false) == minor and link_html(link)
    end))
  end
  return ('<section class="chain" id="%s"><a class="close" href="#closed">Close</a><h3>The chain behind %s</h3>'
    .. "<ol>%s<li><b>seed</b> %d</li></ol><details><summary>The smaller stages</summary><ul>%s</ul></details>"
    .. '<p class="note">This page shows the chain. To check its digests and replay its batches, run '
    .. "<code>hyperperc audit TABLE NUMBER</code>.</p></section>"):format(anchor(stage), stage.name, items(false),
    graph.study.seed, items(true))
end

---@param graph Graph
---@return Cell[]
function report.cells(graph)
  local cells = {}
  for _, name in ipairs(TABLES) do util.append(cells, sheet.cells(graph.named[name].sheet(graph))) end
  return cells
end

--- The same for a copy of the results anywhere: its paths start at results/.
---@param graph Graph
---@return table<string, string>
function report.files(graph)
  local title = html(graph.study.title or "Percolation study: " .. graph.name)
  local lines = { "<!DOCTYPE html>", '<html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">', "<title>" .. title .. "</title>",
    "<style>", host.embedded("lua/products/report.css"), "</style></head><body>", "<h1>" .. title .. "</h1>",
    "<p>Every underlined number is a link to the chain of commands that made it.</p>" }
  for _, name in ipairs(TABLES) do util.append(lines, table_html(graph.named[name].sheet(graph))) end
  table.insert(lines, "<h2>Figures</h2>")
  util.append(lines, util.map(plates.all(graph), function(figure) return figure_html(graph, figure) end))
  table.insert(lines, '<h2>From the seed to the tables</h2><p class="note">Blue stages simulate; orange ones analyse.</p>')
  for _, group in ipairs(graph.study.groups) do
    local targets = util.append(graph:family("eff-exp", { group }), graph:family("hbound", { group }))
    table.insert(lines, "<figure>" .. diagram.svg(graph, targets, anchor) .. "</figure>")
  end
  util.append(lines, { "<h2>The study</h2>", "<pre>" .. html(graph.study.source:gsub("\r", "")) .. "</pre>" })
  util.append(lines, util.map(graph:closure(report.needs(graph)), function(stage)
    return stage.tool and not stage.is_probe and chain_html(graph, stage)
  end))
  local page = util.lines(util.append(lines, { "</body></html>" }))
  return { [report.main] = (page:gsub(html(graph.folder):gsub("%p", "%%%0") .. "/", "results/" .. graph.name .. "/")) }
end

return report
