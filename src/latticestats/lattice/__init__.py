"""The ground floor: checked grids, sums over lags, trends and the optimiser."""
