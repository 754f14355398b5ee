"""The grids and squared distances of the figures."""

SIDES = {1: 4096, 2: 64, 3: 16, 4: 8}  # by dimension, so that N is always 4096
LAGS = range(1, 17)
