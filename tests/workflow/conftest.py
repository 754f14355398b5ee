import shutil

import pytest

from project import Project


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """One whole default build from a fresh clone, at a path with spaces."""
    project = Project.clone(tmp_path_factory.mktemp("build") / "a fresh clone")
    project.output = project.run()
    return project


@pytest.fixture
def project(built, tmp_path):
    """A finished build of one's own, moved to a new place."""
    return Project(shutil.copytree(built.root, tmp_path / "my copy"))


@pytest.fixture
def fresh(tmp_path):
    return Project.clone(tmp_path / "fresh clone")
