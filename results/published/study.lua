-- The study whose streams are committed, under results/published. Its cutoffs are the paper's, or
-- larger. The numbers of clusters are set by the processor time at hand, and may be raised.
title = "Percolation in four and five dimensions"
seed = 2001
centre_clusters = 2 ^ 18
-- A batch takes some seconds: few enough to replay in an audit, and enough to keep the streams small.
models = {
  { dim = 4, type = "bond", smax = 2 ^ 17, scan_clusters = 2 ^ 24, scan_batch = 2 ^ 17,
    lmax = 2048, clusters = 2 ^ 22, batch = 2 ^ 15 },
  { dim = 4, type = "site", smax = 2 ^ 17, scan_clusters = 2 ^ 23, scan_batch = 2 ^ 16,
    lmax = 2048, clusters = 2 ^ 21, batch = 2 ^ 14 },
  { dim = 5, type = "bond", smax = 2 ^ 16, scan_clusters = 2 ^ 24, scan_batch = 2 ^ 17,
    lmax = 1024, clusters = 2 ^ 24, batch = 2 ^ 17 },
  { dim = 5, type = "site", smax = 2 ^ 16, scan_clusters = 2 ^ 23, scan_batch = 2 ^ 17,
    lmax = 1024, clusters = 2 ^ 22, batch = 2 ^ 15 },
}
