"""The shipped files that system/test_shipped_cases.py coarsens pass --check at their own sizes."""

import re
import sys

import numpy as np
import pytest
from cases import ROOT, near

sys.path.append(str(ROOT / "tests/system"))


@pytest.mark.quick
def test_the_3d_airfoil_fills_its_domain(tmp_path):
    from program import Runner
    result = Runner(tmp_path)("airfoil/naca0012-3d", flags=["--check"])
    assert "The input is valid" in result.out and result.warnings == []
    # The integral of the NACA's thickness, with the last coefficient of a closed trailing edge.
    section = 1.2 * (0.2969 / 1.5 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5)
    volume = float(re.search(r"volume +(\S+)", result.out)[1])
    near("area of the section", np.pi * 1.5**2 / 2 + 2.5 * 3 - volume / 0.1, section, per_cent=1)


def test_large_cases_are_valid(tmp_path):
    from program import Runner
    from test_shipped_cases import COARSER
    for case in COARSER:
        result = Runner(tmp_path)(case, flags=["--check"])
        assert "The input is valid" in result.out and result.warnings == [], case
