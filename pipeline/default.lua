-- Tables I and II in a few minutes on two cores. Corrections to scaling fade more slowly in 5D, so
-- it gets most of the time.
seed = 1
smax = 16384
centre_clusters = 65536
lmax = 256
models = {
  { dim = 4, type = "bond", scan_clusters = 5e5, clusters = 1.2e6 },
  { dim = 4, type = "site", scan_clusters = 4e5, clusters = 9e5 },
  { dim = 5, type = "bond", scan_clusters = 2e6, clusters = 9e6 },
  { dim = 5, type = "site", scan_clusters = 1.6e6, clusters = 4.5e6 },
}
