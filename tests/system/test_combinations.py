"""A few random combinations, which between them have every feature. Each must agree with itself:
see agreement.py. The validation of this name runs hundreds."""

import pytest
from agreement import assert_agrees_with_itself
from combinations import Case


def cost(case):
    """Mostly the program's start. But the textbook assembly is slow in 3D, above all Newton's."""
    return 1 if case.dim == 2 else case.degree * (4 if case.formulation == "nonlinear" else 1)


def covered(case):
    """A steady solve has no history to lose, so it counts only where it has code of its own."""
    if case.has("steady"):
        return {f"steady {feature}" for feature in case.features if feature in (
            "solid", "buoyancy", "windkessel", "power_law", "front_capturing",
            "adaptive_refinement", "no_coarse_start")}
    return set(case.features)


def covering_seeds():
    cases = [Case(seed) for seed in range(300)]
    missing = set().union(*map(covered, cases))
    while missing:
        best = max(cases, key=lambda case: len(missing & covered(case)) / cost(case))
        missing -= covered(best)
        yield best.seed


@pytest.mark.parametrize("seed", list(covering_seeds()))
def test_a_combination_agrees_with_itself(run, seed):
    assert_agrees_with_itself(run, seed)
