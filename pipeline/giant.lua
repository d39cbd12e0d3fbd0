-- For results/giant/giants: a critical 5D cluster of 1e10 sites. At that size p must lie within a
-- few millionths of p_c, so the scan is long.
seed = 1
models = { { dim = 5, type = "bond", smax = 262144, scan_clusters = 1e7, giant = 1e10 } }
