# The defaults are the papers' own settings. Change them here, or for one run with
# `--configfile FILE` or `--config 'ha={replicates: 500}'`. A printed number that was made
# with other data or another model than yours gets the verdict `untested`.

seed: 1954 # with the name of each simulation, this fixes its random numbers

data:
  wheat: null # a file of row, col and yield, row 1 north; null is Mercer and Hall's, bundled
  oranges: null # a file of row, col and yield, row 1 south; with it, `all` includes the oranges
  oranges_url: null # a mirror for `./reproduce oranges`; null is the pinned address

whittle:
  # A term is a list of lags [rows south, columns east] that share one coefficient.
  schemes:
    - { name: "1", terms: [[[1, 0]], [[0, 1]]] }
    - { name: "2", terms: [[[1, 0]], [[0, -1]]] }
    - { name: "3", terms: [[[1, 0]], [[0, 1]], [[1, 1]]] }
    - { name: "4", terms: [[[1, 0]], [[0, 1]], [[2, 0]], [[0, 2]]] }
    - { name: "5", terms: [[[1, 0], [-1, 0], [0, 1], [0, -1]]] }
    - { name: "6", terms: [[[1, 0], [-1, 0]], [[0, 1], [0, -1]]] }
    - { name: "7", terms: [[[1, 0]], [[-1, 0]], [[0, 1]], [[0, -1]]] }

moran:
  grids: [[1, 7], [2, 2], [3, 3], [4, 5], [6, 8], [10, 10], [20, 25]] # [rows, columns]
  replicates: 40000 # simulated fields for each grid
  permutations: 9999 # for the test on the wheat

avadhani:
  replicates: 20000 # simulated fields like the wheat

ha:
  order: [1, 1] # p1, p2
  alpha: [0.3, 0.5, 0.1] # a01, a10, a11; for another order, a01 to a0p2, then a10, and so on
  grids: [[20, 20], [16, 20], [15, 25], [12, 30], [15, 60]] # [m, n]
  replicates: 10000 # fields for each grid
  chunk_size: 5000 # replicates for each job; the results do not depend on it
  frequencies: 31 # on each axis, from -pi to pi
  level: 0.95
  readings: { replicates: 2000 } # other ways to read the theorem, on the same grids
  growth: { sides: [20, 50, 100, 200], replicates: 1000 } # square grids
  field_band: { grids: [[10, 10], [20, 25]], replicates: 1000 } # mean and variance unknown

hillier:
  # The comparison of ordinary, weighted and generalised least squares.
  study:
    grid: [20, 20]
    model: exponential # or spherical, whittle
    nugget: 0.25 # the variance is 1
    range: 4
    max_distance: 5
    replicates: 400

# `./reproduce calibration` simulates about this many fields for each case, and this many in a job:
#   calibration: { replicates: 200, chunk_size: 10 }

# Your own fields, by name. Options are those of `latticestats analyse`, with _ for -. For example:
#   fields:
#     north: trials/north.csv
#     south: { path: trials/all.xlsx, sheet: "2021", value: yield, group: { site: south } }
#     trial: { path: trials/varieties.csv, treatment: [variety], random: [rep] }
fields: {}
