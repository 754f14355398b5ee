"""Data and dense definitions that several test files share."""

import csv
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1]


def read_rows(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reference(name):
    return read_rows(ROOT / "tests" / "reference" / name)


def wheat():
    row, col, grain = np.loadtxt(ROOT / "workflow/data/wheat.csv", delimiter=",", skiprows=1).T
    grid = np.empty((20, 25))
    grid[row.astype(int) - 1, col.astype(int) - 1] = grain
    return grid


def random_grid(seed, shape, holes=0.0):
    """Normal values with some correlation along both axes, and a share of them missing."""
    rng = np.random.default_rng(seed)
    noise = rng.standard_normal((shape[0] + 1, shape[1] + 1))
    grid = noise[1:, 1:] + 0.6 * noise[:-1, 1:] + 0.4 * noise[1:, :-1]
    return np.where(rng.random(shape) < holes, np.nan, grid)


def squared_distances(present, spacing=1.0):
    """Between every two cells of a mask, in row-major order."""
    points = np.argwhere(present) * np.asarray(spacing)
    return ((points[:, None] - points) ** 2).sum(axis=-1)


def dense_laplacian(squares, h):
    joined = np.isclose(squares, h, rtol=1e-12, atol=0).astype(float)
    return np.diag(joined.sum(axis=1)) - joined
