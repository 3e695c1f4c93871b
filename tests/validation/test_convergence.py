import pytest
from cases import LEAN, publish, runs
from vms_tools.pictures import panels
from vms_tools.runs import FIVE_SCHEMES
from vms_tools.studies import rate

STEPS = [16, 32, 64, 128, 256]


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
    assert all(row["rate 16 to 256"] == pytest.approx(2, abs=0.2) for row in rows)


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
    assert all(row["last rate"] > row["degree"] + 0.85 for row in rows)
