import pytest
from cases import LEAN, ORDER_SLACK, has_order, near, publish, runs
from vms_tools.pictures import panels
from vms_tools.runs import FIVE_SCHEMES
from vms_tools.studies import rate

STEPS = [16, 32, 64, 128, 256]


@pytest.mark.quick
def test_two_steps_and_two_meshes(once):
    def order(case, settings, name, sizes):
        return rate(sizes, [once(case, {**settings, name: size}).summary["final.velocity_error_l2"]
                            for size in sizes])

    has_order("in time", order("manufactured/manufactured",
                               {"Re": 100, "N": 8, "Scheme/Degree": 3}, "Steps", [128, 256]), 2)
    # These two are the answer to lesson 6.
    for degree in (1, 2):
        near(f"order in space at degree {degree}",
             order("kovasznay/kovasznay", {"Scheme/Degree": degree}, "N", [32, 64]), degree + 1,
             by=ORDER_SLACK)


def test_order_two_in_time():
    axes, rows = panels(2), []
    for panel, Re in zip(axes, (1000, 1000000)):
        for scheme in FIVE_SCHEMES:
            series = runs("manufactured", "manufactured/manufactured",
                          {"Re": [Re], "scheme": [scheme], "Steps": STEPS}, LEAN)
            errors = [run.summary.get("final.velocity_error_l2") for run in series]
            rows.append({"Re": Re, "scheme": scheme, **dict(zip(map(str, STEPS), errors)),
                         "rate 16 to 256": rate(STEPS[::4], errors[::4]),
                         "rate 128 to 256": rate(STEPS[3:], errors[3:])})
            panel.loglog(STEPS, errors, "o-", label=scheme)
        panel.loglog(STEPS, [20 / n**2 for n in STEPS], "k:", label="order 2")
        panel.set(title=f"Re {Re}", xlabel="steps", ylabel="velocity error")
    publish("convergence", rows, axes)
    for row in rows:
        near(f"order of {row['scheme']} at Re {row['Re']}",
             [row["rate 16 to 256"], row["rate 128 to 256"]], 2, by=ORDER_SLACK)


def test_optimal_order_in_space():
    rows = []
    for degree in (1, 2):
        cells = [n // degree for n in (16, 32, 64, 128)]
        errors = [run.summary["final.velocity_error_l2"] for run in
                  runs("kovasznay", "kovasznay/kovasznay", {"Scheme/Degree": [degree], "N": cells},
                       LEAN)]
        rows.append({"degree": degree, **{f"{n * degree + 1}² nodes": error
                                          for n, error in zip(cells, errors)},
                     "last rate": rate(cells[2:], errors[2:])})
    publish("kovasznay", rows)
    for row in rows:
        has_order(f"degree {row['degree']}", row["last rate"], row["degree"] + 1)
