-- A reduced study, for results/errors/scatter: do the error bars match the scatter over seeds?
seed = 100
repeats = 40
smax = 4096
lmax = 128
models = {
  { dim = 4, scan_clusters = 1.5e5, clusters = 1.5e5 },
  { dim = 5, scan_clusters = 3e5, clusters = 5e5 },
}
