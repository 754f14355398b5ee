import fcntl
import os
import shutil

import pytest

from helpers import offline_page
from project import Project


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """One whole default build from a fresh clone, at a path with spaces. Read it, never edit it."""
    folder = tmp_path_factory.getbasetemp()
    folder = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder  # one for all workers
    project = Project(folder / "a fresh clone")
    with (folder / "build.log").open("a+") as log:
        fcntl.flock(log, fcntl.LOCK_EX)
        if not project.root.exists():
            log.write(Project.clone(project.root).reproduce())
        log.seek(0)
        project.output = log.read()
    assert project.output, "the shared build failed in another worker"
    return project


@pytest.fixture
def project(built, tmp_path):
    """A finished build of one's own, moved to a new place."""
    return built.copy(tmp_path / "my copy")


@pytest.fixture
def fresh(tmp_path):
    return Project.clone(tmp_path / "fresh clone")


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if program is None:
        pytest.skip("the tests of pages need Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    with offline_page(browser) as page:
        yield page
