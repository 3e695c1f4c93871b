import functools

import pytest
from cases import run_afresh


def pytest_configure(config):
    config.addinivalue_line("markers", "quick: takes seconds, and ./check runs it")
    config.addinivalue_line("markers", "miss: a true bound that the program misses, so it fails")


@pytest.fixture
def once(tmp_path):
    """Makes a quick validation's runs, which are never kept."""
    return functools.partial(run_afresh, tmp_path)
