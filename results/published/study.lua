-- The study whose streams are committed; docs/published.md says how to add to it. Its cutoffs are
-- the paper's, or larger. A batch takes some seconds: short enough for an audit to replay, and long
-- enough to keep the streams small.
title = "Percolation in four and five dimensions"
seed = 2001
centre_clusters = 2 ^ 18
models = {
  { dim = 4, type = "bond",
    smax = 2 ^ 17, scan_batch = 2 ^ 17, scan_clusters = 2 ^ 24, later_clusters = 2 ^ 23,
    lmax = 2048, batch = 2 ^ 15, clusters = 3 * 2 ^ 21 },
  { dim = 4, type = "site",
    smax = 2 ^ 17, scan_batch = 2 ^ 16, scan_clusters = 2 ^ 23, later_clusters = 2 ^ 23,
    lmax = 2048, batch = 2 ^ 14, clusters = 3 * 2 ^ 20 },
  { dim = 5, type = "bond",
    smax = 2 ^ 16, scan_batch = 2 ^ 17, scan_clusters = 2 ^ 24, later_clusters = 2 ^ 24,
    lmax = 1024, batch = 2 ^ 17, clusters = 2 ^ 25 },
  { dim = 5, type = "site",
    smax = 2 ^ 16, scan_batch = 2 ^ 17, scan_clusters = 2 ^ 23, later_clusters = 3 * 2 ^ 22,
    lmax = 1024, batch = 2 ^ 15, clusters = 2 ^ 23 },
}
