"""A sentence appears only while it is true."""

import re

import pytest

from helpers import ROOT
from scripts.report.markup import symbols


def article(results):
    results.judge()
    forms = results.write()
    assert not re.search(r"\bnan\b", re.sub(r'src="[^"]*"', "", forms["page"]))
    assert forms["tex"].isascii()
    return " ".join(forms["summary"].split())


CHANGES = {
    "His comparisons of models stand": (
        "whittle/checks",
        {"holds": False},
        {"exhibit": "Section 8"},
    ),
    "His likelihood holds": ("whittle/checks", {"holds": False}, {"exhibit": "(39)-(41)"}),
    "at that minimum it still does": (
        "whittle/checks",
        {"holds": False},
        {"exhibit": "Section 8"},
    ),
    "are exact on every": ("moran/checks", {"holds": False}, {"item": "4x5 E(I)"}),
    "only multiplied by a constant": ("moran/checks", {"holds": False}, {"exhibit": "(6)"}),
    "to that of points is right": ("avadhani/checks", {"holds": False}, {"exhibit": "Theorem 3"}),
    "theorems pass our checks": ("hillier/checks", {"holds": False}, {"exhibit": "Theorem 2"}),
    "All that we could check stands": ("moran/checks", {"holds": False}, {"exhibit": "(6)"}),
    "no finding against this paper": ("moran/checks", {"holds": False}, {"exhibit": "(2)"}),
    "as Whittle did and as we do": (
        "whittle/checks",
        {"holds": False},
        {"exhibit": "Besag (1974)"},
    ),
    "It does sag": ("whittle/fig2", {"exponential": 0.46}, {"lag": 4}),
    "the estimates add up to": ("whittle/checks", {"holds": False}, {"exhibit": "(3)"}),
    "differed from ours in one tree": ("whittle/oranges", {"as_published": False}, {}),
    "do not distribute": ("whittle/oranges", {"from_committed_record": False}, {}),
    "None of those is the band": ("ha/search", {"matching": 5}, {"matrix": "inverse covariance"}),
    "Yule-Walker stand": ("ha/checks", {"holds": False}, {"exhibit": "Section 2"}),
    "0.0752 should be": ("wheat/summary", {"as_published": False}, {}),
    "north to south only": ("avadhani/errors", {"without_integration": 0.01}, {}),
    "holds on both axes": ("avadhani/errors", {"theorem_5_continuous": 0.04}, {}),
    "0.0520 by simulation": ("avadhani/errors", {"replicates": 200}, {}),
    "noncentralities are reproduced": ("ha/table1", {"b01": 2.0}, {"n": 60}),
    "The linear inequality fits as well": ("ha/checks", {"holds": False}, {"exhibit": "Table 1"}),
    "on one reading of the paper": ("ha/table1", {"replicates": 50}, {}),
    "Ours are not": ("ha/growth", {"replicates": 50}, {}),
    "What it says is borne out": ("hillier/checks", {"holds": False}, {"exhibit": "Section 3.3"}),
    "not positive definite": ("hillier/checks", {"holds": True}, {"exhibit": "Section 4"}),
    "rejects it": ("comparison/models", {"log_likelihood": -218}, {"model": "avadhani"}),
    "clearly better with": ("avadhani/table", {"rho1": None}, {"quantity": "estimate"}),
    "the wrong way": ("comparison/models", {"rho_across": 0.2}, {"model": "avadhani_noise"}),
    "survives them all": ("comparison/noise", {"gain": 1.9}, {"mean": "linear trend"}),
    "would here move": ("comparison/noise", {"rho_down": 0.5}, {"mean": "linear trend"}),
    "fits no better": ("comparison/models", {"log_likelihood": -219}, {"model": "moran_noise"}),
    "at two and three rows": ("comparison/correlations", {"observed": 0.1}, {"lag": 2}),
}


@pytest.mark.parametrize("sentence", CHANGES)
def test_a_sentence_goes_when_its_evidence_does(results, sentence):
    assert sentence in " ".join((ROOT / "results/README.md").read_text("utf-8").split())
    name, changes, where = CHANGES[sentence]
    results.change(name, changes, **where)
    assert sentence not in article(results)


def test_one_papers_theorem_does_not_decide_anothers_sentence(results):
    results.change("hillier/checks", {"holds": False}, exhibit="Theorem 3")
    text = article(results)
    assert "to that of points is right" in text and "The theorems hold" not in text


def test_a_band_that_covers_is_not_said_to_fail(results):
    ha = results.settings["ha"]
    ha |= {"alpha": [0.05, 0.05, 0], "replicates": 500, "readings": {"replicates": 100}}
    ha["growth"] = {"sides": [20], "replicates": 100}
    results.simulate_ha()
    text = article(results)
    assert min(results["ha/shortfall"].column("band")) > 0.93
    assert results["ha/findings"].column("finding") == [
        "ha-coverage",
        "ha-padding",
        "ha-scale",
        "ha-transcription",
    ]
    assert "too narrow at some frequencies" in text and "ha.alpha is not the paper's" in text
    assert "points of coverage" not in text and "| Printed |" not in text
    assert "| ha.alpha | 0.05, 0.05, 0 |" in text


def test_no_number_is_typed_into_the_prose():
    for path in [*(ROOT / "workflow/report").glob("*.md"), ROOT / "workflow/data/findings.yaml"]:
        prose = re.sub(r"\{[{%].*?[%}]\}", "", path.read_text("utf-8"), flags=re.DOTALL)
        prose = re.sub(r"(?i)(section|\() ?[\d.]+", "", prose)  # a paper's own numbering
        assert not re.findall(r"\d+\.\d+|\d%", prose), path.name
        assert path.suffix != ".md" or not re.findall(r"(?<![\w{])\d\d+", prose), path.name


def test_ascii_is_printed_as_symbols_and_stays_text():
    printed = symbols("rho1 on 4x5 is -2e-05 < pi^2 in Yule-Walker's spiral")
    assert printed.replace("\N{NO-BREAK SPACE}", " ") == (
        "ρ<sub>1</sub> on 4 × 5 is −2×10<sup>−5</sup> &lt; π<sup>2</sup> in Yule-Walker's spiral"  # noqa: RUF001
    )
    assert symbols("an h of Ha's R(1,0), i.e. ha.alpha") == (
        "an <i>h</i> of Ha's <i>R</i>(1,0), i.e. ha.alpha"
    )
