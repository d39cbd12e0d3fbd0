-- Every stage in a few seconds. The error bars are wide.
seed = 1
smax = 1024
scan_clusters = 1e5
lmax = 64
clusters = 1e5
models = { { dim = 4 }, { dim = 5 } }
