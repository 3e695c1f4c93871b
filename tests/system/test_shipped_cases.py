"""Every parameter file that ships passes --check."""

import pytest
from program import ROOT


@pytest.mark.parametrize("path", sorted((ROOT / "prm").rglob("*.prm")),
                         ids=lambda path: f"{path.parent.name}/{path.name}")
def test_shipped_cases_are_valid(run, path):
    assert "The input is valid" in run(path, flags=["--check"]).out
