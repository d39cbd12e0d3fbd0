-- The paper's other claims: make results/claims/methods, memory, backbone and generator.
seed = 1
scan_clusters = 1e5
method_lmax = 64
models = {
  { dim = 2, type = "bond" },
  { dim = 3, type = "bond" },
  { dim = 4, smax = 16384, method_lmax = 256 },
  { dim = 5, smax = 16384, method_lmax = 256 },
  { dim = 6, type = "bond", smax = 16384 },
  { dim = 2, type = "site", lattice = "triangular" },
  { dim = 3, type = "bond", lattice = "bcc" },
  { dim = 3, type = "site", lattice = "fcc" },
}
