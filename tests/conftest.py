import os

import pytest


def pytest_collection_modifyitems(config, items):
    """Whatever drives a browser or builds the site is slow."""
    for item in items:
        if item.path.relative_to(config.rootpath).parts[1] in {"browser", "site"}:
            item.add_marker(pytest.mark.slow)


def pytest_sessionfinish(session):
    """With FFWIDGETS_NO_SKIPS set, as in CI, a skipped test fails the run."""
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and os.environ.get("FFWIDGETS_NO_SKIPS"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
