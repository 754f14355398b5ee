import pytest

from scripts.archive.compare import compare_file


def test_verify_names_an_altered_digit_and_an_altered_formula(project):
    project.edit("results/whittle/table1.csv", "0.52520756", "0.52520856")
    project.edit(
        "src/latticestats/semivariance/covariance_models.py", "np.exp(-3 *", "np.exp(-3.001 *"
    )
    before = project.results()
    moved = [x for x in project.run("verify", fails=True).splitlines() if x.startswith("MOVED")]
    [digit] = [x for x in moved if "results/whittle/table1" in x]
    assert "pearson: stored 0.52520856, rebuilt 0.52520756" in digit
    assert sum("results/hillier/variance.csv" in x for x in moved) > 500
    assert not [x for x in moved if "results/ha/" in x or "(2 spherical" in x]
    assert project.results() == before


@pytest.mark.parametrize(
    ("stored", "rebuilt", "passes"),
    [
        ("0.12345678", "0.12345679", True),
        ("0.12345678", "0.12345681", False),
        ("0.1", "0.099999999", True),
        ("1.2345678e-35", "1.2345778e-35", False),
        ("0.44010149061", "0.44010149161", False),
        ("123456789", "123456788", False),
        ("match", "close", False),
        ("", "0", False),
        ("kU is 0.6662", "kU is 0.6663", False),
    ],
)
def test_the_tolerance(stored, rebuilt, passes):
    files = (f"a,b\nx,{cell}\n".encode() for cell in (stored, rebuilt))
    [difference] = compare_file("table.csv", *files)
    assert difference.tolerated == passes


@pytest.mark.parametrize(
    "name", ["hillier/fig2.png", "hillier/fig2.pdf", "report.html", "claims.csv"]
)
def test_a_truncated_or_swapped_file_is_caught(built, name):
    content = (built / "results" / name).read_bytes()
    for other in (content[: len(content) // 2], (built / "results/hillier/fig3.png").read_bytes()):
        assert not all(x.tolerated for x in compare_file(name, other, content))
