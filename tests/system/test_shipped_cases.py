"""Every parameter file that ships passes --check, and gives no warning."""

import pytest
from program import ROOT


@pytest.mark.parametrize("path", sorted((ROOT / "prm").rglob("*.prm")),
                         ids=lambda path: f"{path.parent.name}/{path.name}")
def test_shipped_cases_are_valid(run, path):
    result = run(path, flags=["--check"])
    assert "The input is valid" in result.out and result.warnings == []
