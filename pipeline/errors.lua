-- A reduced study, for results/errors/scatter: do the error bars match the scatter over seeds?
seed = 100
repeats = 40
smax = 4096
scan_clusters = 1e5
lmax = 128
clusters = 1.5e5
models = { { dim = 4 }, { dim = 5 } }
