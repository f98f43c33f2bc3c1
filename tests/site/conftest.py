import contextlib
import os
import subprocess
import sys
import time

import pytest

from ffwidgets.site.tools import HOW_TO_GET_NODE, has_node
from tests.browser.conftest import browser  # noqa: F401 (a fixture)
from tests.site.driver import Host, Visitor
from tests.site.teacher import write_lessons


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The site's folder, with a teacher's notebook in it. One process builds it, and any others wait."""
    if not has_node():
        pytest.skip(HOW_TO_GET_NODE)
    base = tmp_path_factory.getbasetemp()
    home = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "site"
    with contextlib.suppress(FileExistsError):
        home.mkdir()
        try:
            write_lessons(home / "lessons")
            command = [sys.executable, "-m", "ffwidgets", "site", "course", "--lessons", "lessons"]
            with (home / "build.log").open("wb") as log:
                subprocess.run(command, cwd=home, stdout=log, stderr=log)
        finally:
            (home / "ended").touch()
    while not (home / "ended").exists():
        time.sleep(0.5)
    assert (home / "course" / "index.html").exists(), (home / "build.log").read_text("utf-8")
    return home / "course"


@pytest.fixture
def host(site):
    with Host(site) as host:
        yield host


@pytest.fixture
def visitor(browser, host):  # noqa: F811
    """A first-time visitor, whose pages must log no error and ask nothing of another host."""
    with Visitor(browser, host) as visitor:
        yield visitor
        assert visitor.faults == []
