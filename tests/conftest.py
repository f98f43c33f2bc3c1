import os

import pytest


def pytest_sessionfinish(session):
    """With FFWIDGETS_NO_SKIPS set, as in CI, a skipped test fails the run."""
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and os.environ.get("FFWIDGETS_NO_SKIPS"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
