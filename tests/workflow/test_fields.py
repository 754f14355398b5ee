import json

from helpers import read_rows
from latticestats import analyse


def test_a_trial_under_fields_is_analysed_as_in_python(project):
    options = "treatment: variety, random: [rep], nugget: no, only: [model]"
    project.reproduce(
        "fields", "--config", f"fields={{t: {{path: docs/made_up_trial.csv, {options}}}}}"
    )
    folder = project.root / "results/fields"
    found = json.loads((folder / "t/analysis.json").read_text())["model"]
    path = project.root / "docs/made_up_trial.csv"
    expected = analyse(path, treatment=["variety"], random=["rep"], nugget=False, only=["model"])
    assert (found["nugget"], found["text"]) == (0, expected["model"]["text"])
    assert len(read_rows(folder / "t/means.csv")) == 20
    assert read_rows(folder / "comparison.csv")[0]["correlation_found"] == "yes"


def test_the_calibration_is_a_target_of_its_own_in_chunks(project):
    assert "calibration_" not in project.run("-n", "--forceall")
    plan = project.run("calibration", "-n", "--config", "calibration={replicates: 25}")
    assert "work/calibration/chunk2of3.json" in plan
