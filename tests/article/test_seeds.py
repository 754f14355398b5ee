"""Set LATTICESTATS_SEEDS to a number of seeds to try at the full size of config.yaml."""

import os

import pytest

SEEDS = int(os.environ.get("LATTICESTATS_SEEDS", "0"))


@pytest.mark.parametrize("seed", range(1, 1 + (SEEDS or 10)))
def test_the_findings_do_not_depend_on_the_seed(results, seed):
    expected, settings = results["findings"], results.settings
    settings["seed"] = seed
    if not SEEDS:  # the least sizes at which every claim is still judged
        settings["moran"]["replicates"], settings["avadhani"]["replicates"] = 500, 5000
        settings["ha"] |= {"replicates": 500, "readings": {"replicates": 100}}
        settings["ha"]["growth"] = {"sides": [100], "replicates": 500}
    before = results["ha/coverage"], results["claims"].where(verdict="untested")
    results.simulate()
    found = results.judge()
    assert results["ha/coverage"] != before[0]
    assert len(results["claims"].where(verdict="untested")) == len(before[1])
    for column in ("finding", "grade", "title"):
        assert found.column(column) == expected.column(column)
