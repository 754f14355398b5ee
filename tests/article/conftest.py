import pytest

from helpers import ROOT, wheat
from stages import Results
from support.grids import npy


@pytest.fixture
def results(tmp_path):
    """A copy of the committed results, which `verify` holds to the code."""
    (tmp_path / "wheat.npy").write_bytes(npy(wheat()))
    return Results.copy(ROOT / "results", tmp_path)
