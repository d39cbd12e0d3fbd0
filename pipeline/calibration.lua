-- Thresholds and exponents that are known exactly or very well, found from the same wide bracket.
seed = 1
smax = 4096
scan_clusters = 1e5
lmax = 128
clusters = 1e5
models = {
  { dim = 2, type = "bond" },
  { dim = 2, lattice = "triangular" },
  { dim = 3, clusters = 3e5, scan_clusters = 2e5 },
}
