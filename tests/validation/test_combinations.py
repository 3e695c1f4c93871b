"""Many random combinations of features, each against itself: see ../system/agreement.py.

VMS_COMBINATIONS says how many, and VMS_FIRST_SEED where they begin.
"""

import os
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[1] / "system"))
from agreement import assert_agrees_with_itself  # noqa: E402
from program import Runner  # noqa: E402

FIRST = int(os.environ.get("VMS_FIRST_SEED", 0))


@pytest.mark.parametrize("seed", range(FIRST, FIRST + int(os.environ.get("VMS_COMBINATIONS", 300))))
def test_a_combination_agrees_with_itself(tmp_path, seed):
    assert_agrees_with_itself(Runner(tmp_path), seed)
