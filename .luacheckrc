std = "lua54"
self = false
max_line_length = 140
-- A study sets its keys as globals.
files["pipeline"] = { allow_defined_top = true, ignore = { "131" } }
