std = "lua54"
max_line_length = 140
-- A study sets its keys as globals.
files["pipeline"] = { allow_defined_top = true, ignore = { "131" } }
