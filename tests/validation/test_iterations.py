"""A multilevel preconditioner's iterations should not depend on the mesh: they may grow by 30%."""

import pytest
from cases import near


def growth(once, case, sizes, settings):
    coarse, fine = (summary["linear_iterations"] / summary["newton_iterations"] for summary in (
        once(case, {**settings, "N": n}).summary for n in sizes))
    return max(fine / coarse, 1)


@pytest.mark.quick
def test_where_convection_rules(once):
    near("growth of the iterations", growth(once, "cavity/steady", (64, 256), {"Re": 1000}), 1,
         per_cent=30)


@pytest.mark.miss
def test_where_viscosity_rules(once):
    near("growth of the iterations", growth(once, "cavity/steady", (64, 256), {"Re": 100}), 1,
         per_cent=30)
