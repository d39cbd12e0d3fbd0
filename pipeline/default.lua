-- Tables I and II in a few minutes on two cores.
seed = 1
smax = 16384
lmax = 256
models = {
  { dim = 4, type = "bond", scan_clusters = 1e6, clusters = 1.6e6 },
  { dim = 4, type = "site", scan_clusters = 6e5, clusters = 1.2e6 },
  { dim = 5, type = "bond", scan_clusters = 1.2e6, clusters = 3e6 },
  { dim = 5, type = "site", scan_clusters = 1e6, clusters = 2e6 },
}
