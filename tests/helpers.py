"""Data and dense definitions that several test files share."""

import csv
import os
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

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


def separable_grid(seed, shape, down, across, nugget=0.0, holes=0.0):
    """AR1 x AR1 of unit variance by its recursion, plus noise, with a share of cells missing."""
    rng = np.random.default_rng(seed)
    grid = rng.standard_normal(shape)
    for rho, lines in ((down, grid), (across, grid.T)):
        for k in range(1, len(lines)):
            lines[k] = rho * lines[k - 1] + np.sqrt(1 - rho**2) * lines[k]
    grid += np.sqrt(nugget) * rng.standard_normal(shape)
    return np.where(rng.random(shape) < holes, np.nan, grid)


def shared_file(variable, name=""):
    """Data that are not in the repository. The test is skipped without them."""
    if not os.environ.get(variable):
        pytest.skip(f"set {variable} to run this test")
    return Path(os.environ[variable], name)


def at_most(found, rate):
    """Whether so few of these are true that their rate may be `rate`: a binomial test at 0.5%."""
    from scipy.stats import binom

    return np.sum(found) <= binom.ppf(0.995, len(found), rate)


@contextmanager
def offline_page(browser):
    """A page that fails the test if it asks for anything but its own file."""
    context = browser.new_context(offline=True)
    page, requests = context.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    yield page
    context.close()
    assert len([url for url in requests if not url.startswith("data:")]) == 1
