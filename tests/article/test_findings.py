import numpy as np
import pytest
from scipy.stats import chi2

from latticestats.autoregression.causal import causal_coefficients, fit_causal, yule_walker_bias
from latticestats.autoregression.confidence_bands import (
    distinct_frequencies,
    paper_direction,
    waves,
)
from latticestats.autoregression.simulation import CausalFields
from scripts.ha.readings import inside
from scripts.ha.study import limiting_covariance, shortfall_rows, tally
from scripts.moran.checks.moments import rook, roots, shape_of
from scripts.report.computed import slip
from stages import CAUSES
from support.blocks import blocks
from support.results import GRADES, PAPERS, count_lines
from support.yaml_files import read_yaml

ALPHA = np.array([0.3, 0.5, 0.1])


def test_findings_are_graded_and_the_errors_lead(results):
    findings = results.judge()
    assert findings.column("grade") == sorted(findings.column("grade"), key=GRADES.index)
    assert findings.column("finding")[:2] == ["ha-coverage", "avadhani-errors"]
    assert set(read_yaml(CAUSES)) - set(findings.column("finding")) == {
        "whittle-corner",
        "whittle-slips",
    }
    assert {x["finding"] for x in findings.where(paper="moran")} == {"moran-sign"}


def test_our_own_checks_are_neither_credited_nor_charged(results):
    findings, claims = results.judge(), results["claims"]
    ours = claims.where(source="replication")
    assert {"match", "differs"} <= set(ours.column("verdict")) and not any(ours.column("finding"))
    words = (
        "corrected",
        "reversed",
        "1x7",
        ": least squares",
        "restored",
        "Projection",
        "sum over lags",
    )
    assert [
        x for x in claims if any(w in x["exhibit"] + x["item"] for w in words) and x not in ours
    ] == []
    *lines, caveat = count_lines(claims, findings)
    numbers = np.array([line.split()[1:] for line in lines[2:]], int)
    assert numbers[:, :4].sum() == len(claims) - len(ours) and numbers[:, 4:].sum() == len(findings)
    assert lines[1].endswith(" ".join(GRADES)) and max(map(len, lines)) <= 80
    assert caveat.startswith("10 of Avadhani's")


def test_every_correction_passes_a_check_of_its_own(results):
    ours = {paper: results.check(paper).where(source="replication") for paper in PAPERS}
    for name, entry in read_yaml(CAUSES).items():
        assert entry["kind"] == "result" or entry["equations"]
        for equation in entry.get("equations", []):
            rows = ours[name.partition("-")[0]].where(exhibit=equation["exhibit"], holds=True)
            assert [x for x in rows if equation.get("item", "") in x["item"]], name


def test_a_disagreement_without_a_cause_blames_nobody(results):
    results.change("whittle/table1", {"pearson": 0.9}, s=2, t=0)
    [finding] = results.judge().where(title="Unexplained")
    assert (finding["grade"], finding["claims"]) == ("not reproduced", 1)


@pytest.mark.parametrize(
    ("printed", "computed", "cause"),
    [
        ("0.3710", 0.31702, "two neighbouring digits transposed"),
        ("0.2925", 0.25249, "one digit changed"),
        ("0.3710", 0.3017, ""),
        ("0.3710", 0.3250, ""),
        ("0.3710", -0.3710, ""),
    ],
)
def test_a_slip_in_copying_is_computed_and_not_assumed(printed, computed, cause):
    assert slip(printed, computed) == cause


def test_the_limit_of_has_band_agrees_with_drawing_from_the_limit(results):
    """The exact error of h for estimates from their limiting law, on a grid of 10^10 cells."""
    wave, covariance = waves((1, 1), distinct_frequencies(31)), limiting_covariance(ALPHA, (1, 1))
    errors = np.random.default_rng(0).multivariate_normal(np.zeros(3), covariance, 5000) / 1e5
    moved = 1e5 * (abs(1 - (ALPHA + errors) @ wave) ** 2 - abs(1 - ALPHA @ wave) ** 2)
    x = paper_direction(ALPHA, wave)
    covered = moved**2 <= chi2.ppf(0.95, 3) * np.sum(covariance @ x * x, axis=0)
    [row] = [x for x in results.check("ha") if "part (b)" in x["item"]]
    assert row["computed"] == pytest.approx(covered.mean(axis=0).min(), abs=0.015)


def test_the_parts_of_the_shortfall_equal_their_definitions():
    shape, w = (12, 30), distinct_frequencies(11)
    [row] = shortfall_rows(tally(1, "x", ALPHA.tolist(), (1, 1), [shape], 11, 0.95, 400), [shape])
    [block] = blocks(1, "x", shape, 400)
    fit = fit_causal(CausalFields(causal_coefficients(ALPHA, (1, 1)), shape).draw(*block), (1, 1))[
        "yule_walker"
    ]
    assert row["mean_estimated_lambda"] == pytest.approx(fit.noncentrality.mean(), abs=1e-6)
    unscaled = inside(fit, ALPHA, w, 0.95, 360)["s without 4 pi^2, as (14) stands"]
    assert row["band_as_14_stands"] == unscaled.all(axis=1).mean()
    for suffix in ("", "_true_lambda"):
        found = inside(fit, ALPHA, w, 0.95, 360)
        assert row["band" + suffix] == found["the theorem"].all(axis=1).mean()
        assert (
            row["linear" + suffix]
            == found["the linear inequality that the proof bounds"].all(axis=1).mean()
        )
        fit.noncentrality[:] = yule_walker_bias(ALPHA, (1, 1), shape)[1]


def test_the_skewness_and_kurtosis_of_i_agree_with_simulation():
    z = np.random.default_rng(0).standard_normal((400_000, 9))
    z -= z.mean(axis=1, keepdims=True)
    i = np.sum(z @ rook(3) * z, axis=1) / np.sum(z * z, axis=1)
    i = (i - i.mean()) / i.std()
    expected = np.mean(i**3), np.mean(i**4) - 3
    assert shape_of(roots(rook(3), known_mean=False)) == pytest.approx(expected, abs=0.015)
