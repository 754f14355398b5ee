import os
import re
import signal
import time
from contextlib import suppress

import psutil
import pytest

from helpers import read_rows
from project import GATHERING

HOLD = "import os, time\nopen('held', 'w')\nwhile os.path.exists('hold'): time.sleep(0.05)\n"


def naming(reasons, text):
    return {rule for rule, why in reasons.items() if text in why}


def figures(project):
    return len(list((project / "results").rglob("*.png")))


def start_held(project, script, *arguments):
    """A run whose job is waiting inside this script, which is then put back as it was."""
    project.edit(script, new=HOLD)
    (project / "hold").touch()
    process = project.start(*arguments)
    while not (project / "held").exists():
        assert process.poll() is None
        time.sleep(0.01)
    project.edit(script, HOLD, "")
    return process


def test_a_fresh_clone_recomputes_everything_and_then_nothing(built, project):
    total = re.search(r"total +(\d+)", project.run("--dry-run", "--forceall"))[1]
    assert f"[{total}/{total}] all" in built.output
    assert "Nothing to be done" in project.run()


def test_one_paper_in_a_fresh_clone_from_the_future(fresh):
    for path in fresh.root.rglob("*"):
        os.utime(path, (time.time() + 1e6,) * 2)
    output = fresh.run("avadhani")
    assert "rule avadhani_table:" in output and "rule ha_" not in output
    assert re.search(r"\navadhani +\d+", output) and not re.search(r"\nwhittle +\d+", output)
    assert "Nothing to be done" in fresh.run("avadhani")


def test_an_edit_reruns_exactly_what_imports_it_and_is_named_as_the_reason(project):
    edits = {
        "src/latticestats/autoregression/exact_likelihood.py": {"whittle_edges"},
        "src/latticestats/autoregression/causal_spectrum.py": {"ha_field_band"},
        "src/latticestats/cli.py": set(),
        "src/latticestats/fields/plots.py": set(),
        "workflow/scripts/hillier/range_figure.py": {"hillier_fig2", "hillier_fig3"},
        "workflow/scripts/whittle/table3.py": {"whittle_table3"},
    }
    for name in edits:
        stat = (project / name).stat()
        project.edit(name)
        os.utime(project / name, (stat.st_atime, stat.st_mtime))  # the date must not matter
    reasons = project.reasons()
    assert {name: naming(reasons, name.partition("/")[2]) for name in edits} == edits
    assert set(reasons) - GATHERING == {"whittle_checks", "latex_table"}.union(*edits.values())


def test_the_jobs_after_a_stale_one_rerun_too(project):
    project.edit("src/latticestats/semivariance/moments.py")
    after = {"hillier_fig1", "hillier_fig2", "hillier_fig3"}
    assert project.planned() == {"hillier_variance", "hillier_checks", *after}


def test_a_new_indirect_import_is_followed(project):
    helper = project / "src/latticestats/helper.py"
    helper.write_text("VALUE = 1\n")
    project.edit(
        "src/latticestats/autoregression/closed_forms.py",
        "def transect_k",
        "def late():\n    from latticestats import helper\n\n\ndef transect_k",
    )
    project.run("whittle_table3")
    assert project.planned("whittle_table3") == set()
    helper.write_text("VALUE = 2\n")
    assert project.planned("whittle_table3") == {"whittle_table3"}


def test_a_change_of_style_reruns_only_figures(project):
    project.edit("src/latticestats/output/style.py", '"font.size": 9', '"font.size": 10')
    outputs = re.findall(r"output: (.*)", project.run("--dry-run"))
    assert sum(".png" in line for line in outputs) == figures(project)
    assert not [line for line in outputs if ".csv" in line]


def test_a_changed_key_reruns_only_its_rules_however_it_is_given(project):
    same = ["ha={replicates: 10000}", "seed=1954"]
    reasons = project.reasons("--config", *same, "moran={permutations: 99}")
    assert naming(reasons, "changed/") == naming(reasons, "permutations") == {"moran_wheat"}
    assert set(reasons) - GATHERING == {"moran_wheat"}
    (project / "other.yaml").write_text("hillier: {study: {range: 5}}")
    planned = project.planned("--configfile", "other.yaml")
    assert planned == {"hillier_study", "hillier_study_figure"}
    assert project.reasons() == {}
    project.edit("config.yaml", "permutations: 9999", "permutations: 19")
    project.run("results/moran/wheat.csv")
    assert read_rows(project / "results/moran/wheat.csv")[-1]["p_greater"] == "0.05"


def test_a_new_version_of_a_package_reruns_what_uses_it(project, tmp_path):
    for package in ("matplotlib", "scipy"):
        folder = tmp_path / f"{package}-99.dist-info"
        folder.mkdir()
        (folder / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 99\n")
    output = project.run("--dry-run", PYTHONPATH=str(tmp_path))
    jobs = re.findall(r"(?m)^rule (\w+):\n +input: (.*)\n +output: (.*)", output)
    drawing = [made for _, read, made in jobs if "version/matplotlib" in read]
    assert len(drawing) == figures(project) and all(".png" in x for x in drawing)
    numerical = {rule for rule, read, _ in jobs if "version/scipy" in read}
    assert {"ha_chunk", "whittle_table2", "hillier_variance"} <= numerical


def test_an_altered_or_lost_result_is_made_again_even_if_dated_in_the_future(project, built):
    project.edit("results/whittle/table3.csv", "0.0101", "0.0076")
    project.edit("workflow/scripts/moran/wheat.py")
    (project / "results/moran/claims.csv").unlink()
    for path in (project / "results").rglob("*"):
        os.utime(path, (time.time() + 1e6,) * 2)
    output = project.run()
    ran = set(re.findall(r"rule (\w+):", output)) - GATHERING
    assert ran == {"whittle_table3", "latex_table", "moran_wheat"}
    assert "changed/file/results/whittle/table3.csv" in output
    assert project.results() == built.results()


def test_swapped_inputs_and_a_reordered_list_rerun_their_rules(project):
    text = (project / "workflow/rules/ha.smk").read_text()
    one, other = 'table="results/ha/bias.csv"', 'growth="results/ha/growth_bias.csv"'
    chunks = "for k in range(CHUNKS)"
    assert one in text and other in text and chunks in text
    text = text.replace(one, 'table="results/ha/growth_bias.csv"')
    text = text.replace(other, 'growth="results/ha/bias.csv"')
    (project / "workflow/rules/ha.smk").write_text(text)
    assert "input/growth" in project.reasons()["ha_bias_figure"]
    project.edit("workflow/rules/ha.smk", chunks, f"{chunks}[::-1]")
    assert "input/tallies" in project.reasons()["ha_coverage"]


def test_a_killed_run_leaves_nothing_half_written_and_the_next_one_finishes(project, built):
    process = start_held(project, "workflow/scripts/whittle/table3.py")
    assert "another run" in project.run("moran_wheat", "--force", fails=True)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert project.results().items() <= built.results().items()
    project.run()
    assert project.results() == built.results()


@pytest.mark.parametrize("profile", ["default", "none"])  # without it, a job has its own Snakemake
def test_an_orphaned_job_cannot_overwrite_the_next_runs_result(project, built, profile):
    target = ["moran_wheat", "--cores=1", "--nolock", f"--workflow-profile={profile}"]
    other = ["--config", "moran={permutations: 19}"]
    process = start_held(project, "workflow/scripts/moran/wheat.py", *target, *other)
    process.kill()
    process.wait()
    project.run("moran_wheat")
    (project / "hold").unlink()
    while has_members(process.pid):
        time.sleep(0.05)
    assert project.results() == built.results()
    assert project.reasons("moran_wheat") == {}


def has_members(session):
    """Whether any process of this session still runs."""
    for process in psutil.process_iter(["status"]):
        with suppress(OSError):
            if os.getsid(process.pid) == session and process.info["status"] != "zombie":
                return True
    return False
