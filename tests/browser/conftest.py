import pytest

from tests.browser import driver


@pytest.fixture(scope="package")
def browser():
    try:
        with driver.chromium() as browser:
            yield browser
    except driver.NoBrowser as reason:
        pytest.skip(str(reason))


@pytest.fixture(scope="package")
def lab_server(browser, tmp_path_factory):
    with driver.Server("lab", tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture
def lab(browser, lab_server):
    with driver.Lab(browser, lab_server) as lab:
        yield lab
