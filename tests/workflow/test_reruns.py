import os
import re
import signal
import time

import pytest

from helpers import read_rows

FIGURES = 16


def test_a_fresh_clone_recomputes_everything_and_then_nothing(built):
    everything = built.run("--dry-run", "--forceall")
    assert re.search(r"total +(\d+)", everything)[1] == re.search(r"total +(\d+)", built.output)[1]
    assert "Nothing to be done" in built.run()


def test_one_paper_in_a_fresh_clone(fresh):
    output = fresh.run("avadhani")
    assert "rule avadhani_table:" in output and "rule ha_" not in output
    assert re.search(r"\navadhani +\d+", output) and not re.search(r"\nwhittle +\d+", output)
    assert "Nothing to be done" in fresh.run("avadhani")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("src/latticestats/autoregression/exact_likelihood.py", {"whittle_edges"}),
        ("src/latticestats/autoregression/causal_spectrum.py", {"ha_field_band"}),
        ("src/latticestats/cli.py", set()),
        ("src/latticestats/fields/plots.py", set()),
        ("workflow/scripts/hillier/range_figure.py", {"hillier_fig2", "hillier_fig3"}),
        (
            "src/latticestats/semivariance/moments.py",
            {"hillier_variance", "hillier_checks", "hillier_fig1", "hillier_fig2", "hillier_fig3"},
        ),
    ],
)
def test_an_edit_reruns_exactly_what_imports_it(project, name, expected):
    stat = (project / name).stat()
    project.edit(name)
    os.utime(project / name, (stat.st_atime, stat.st_mtime))  # the date must not matter
    assert project.planned() == expected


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
    assert sum(".png" in line for line in outputs) == FIGURES
    assert not [line for line in outputs if ".csv" in line]


def test_a_changed_key_reruns_only_its_rules_however_it_is_given(project):
    assert project.planned("--config", "ha={replicates: 10000}", "seed=1954") == set()
    assert project.planned("--config", "moran={permutations: 99}") == {"moran_wheat"}
    (project / "other.yaml").write_text("hillier: {study: {range: 5}}")
    assert project.planned("--configfile", "other.yaml") == {
        "hillier_study",
        "hillier_study_figure",
    }
    assert project.planned() == set()
    project.edit("config.yaml", "permutations: 9999", "permutations: 19")
    project.run("results/moran/wheat.csv")
    assert read_rows(project / "results/moran/wheat.csv")[-1]["p_greater"] == "0.05"


def test_a_new_version_of_a_package_reruns_what_uses_it(project, tmp_path):
    def with_new(package):
        folder = tmp_path / package / f"{package}-99.dist-info"
        folder.mkdir(parents=True)
        (folder / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 99\n")
        return project.planned(PYTHONPATH=str(folder.parent))

    figures, numerical = with_new("matplotlib"), with_new("scipy")
    assert len(figures) == FIGURES and "ha_chunk" not in figures
    assert {"ha_chunk", "whittle_table2", "hillier_variance"} <= numerical


def test_an_altered_or_lost_result_is_made_again(project, built):
    project.edit("results/whittle/table3.csv", "0.0101", "0.0076")
    (project / "results/moran/claims.csv").unlink()
    assert project.planned() == {"whittle_table3"}
    project.run()
    assert project.results() == built.results()


def test_a_killed_run_leaves_nothing_half_written_and_the_next_one_finishes(project, built):
    hold = "import os, time\nopen('held', 'w')\nwhile os.path.exists('hold'): time.sleep(0.1)\n"
    project.edit("workflow/scripts/ha/readings.py", new=hold)
    (project / "hold").touch()
    process = project.start()
    while not (project / "held").exists():
        assert process.poll() is None
        time.sleep(0.01)
    assert "another run" in project.run("whittle_table3", "--force", fails=True)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    (project / "hold").unlink()
    assert project.results().items() <= built.results().items()
    project.run()
    assert project.results() == built.results()


def test_bytes_do_not_depend_on_cores_locale_zone_or_chunks(fresh, built):
    (fresh / "matplotlibrc").write_text("font.size: 20\naxes.grid: True\n")
    place = {"TZ": "Asia/Kathmandu", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    fresh.run("--cores", "3", "--config", "ha={chunk_size: 3000}", **place)
    assert (fresh / "work/ha/chunk3of4.json").exists()
    assert [name for name, x in fresh.results().items() if x != built.results()[name]] == []
