"""The Slurm job script, with the real program and stand-ins for Slurm's commands."""

import shutil

import pytest
from program import DATA, ROOT, Result
from vms_tools.runs import program, start

SCRIPT = ROOT / "contrib" / "slurm-job.sh"
THREE_STEPS = ["--set", "Time/End=0.06", "--set", "Output/Field interval=0"]
ONE_STEP_A_JOB = [*THREE_STEPS, "--set", "Time/Wall time limit=1e-6"]
STAND_INS = {
    "squeue": 'echo "${END_TIME:-$(($(date +%s) + 3600))}"',
    # Slurm keeps a copy of the script, and the arguments.
    "sbatch": 'cp "$1" spooled.new && mv spooled.new spooled; shift; printf "%s\\n" "$@" >> queue',
    # Like Debian's Open MPI, it starts nothing without PMIx.
    "srun": """[[ " $* " == *" --mpi=pmix "* ]] || exit 1
               while [[ $1 == -* ]]; do shift; done
               eval "$BEFORE_PROGRAM"
               exec "$@" """,
    "step-vms": 'eval "$WHILE_LOADING"; exec "$PROGRAM" "$@"'}


class Cluster:
    def __init__(self, home):
        self.home, self.results = home, home / "my results"
        shutil.copy(DATA / "restart.prm", home / "my case.prm")
        shutil.copy(SCRIPT, home / "spooled")
        (home / "bin").mkdir()
        for name, text in STAND_INS.items():
            (home / "bin" / name).write_text(f"#!/bin/bash\n{text}\n")
            (home / "bin" / name).chmod(0o755)

    def submit(self, options, **environment):
        return self.run_job(["my results", "my case.prm", *options], **environment)

    def run_job(self, arguments, **environment):
        """Leaves the arguments of the job that this one submitted, if any, in self.queued."""
        queue = self.home / "queue"
        queue.write_text("")
        process = start([self.home / "spooled", *arguments], cwd=self.home, timeout=100, env={
            "PATH": f"{self.home / 'bin'}:/usr/bin:/bin", "PROGRAM": program(), **environment})
        self.queued = queue.read_text().splitlines()
        return Result(process, self.results)


@pytest.fixture
def cluster(tmp_path):
    return Cluster(tmp_path)


def test_a_chain_of_jobs_ends_with_the_unbroken_answer(cluster, run):
    job = cluster.submit(ONE_STEP_A_JOB)
    for step in (1, 2):
        assert (job.status, job.summary["steps"]) == (0, step)
        job = cluster.run_job(cluster.queued)
    assert (job.status, job.summary["status"], cluster.queued) == (0, "completed", [])

    again = cluster.submit(ONE_STEP_A_JOB)
    assert (again.status, again.summary["status"], cluster.queued) == (0, "completed", [])
    whole = run(DATA / "restart.prm", flags=THREE_STEPS)
    assert again.table("history")["kinetic_energy"] == pytest.approx(
        whole.table("history")["kinetic_energy"], 1e-8)


def test_a_signal_to_the_ranks_ends_the_chain_with_a_checkpoint(cluster):
    job = cluster.submit(THREE_STEPS, WHILE_LOADING="kill -USR1 $$")
    assert (job.status, job.summary["stopped_by"], cluster.queued) == (0, "a signal", [])
    assert (cluster.results / "checkpoint.vms").exists()


@pytest.mark.parametrize("name", ["USR1", "TERM"])
def test_a_signal_to_the_script_makes_the_job_the_last(cluster, name):
    job = cluster.submit(ONE_STEP_A_JOB, BEFORE_PROGRAM=f"kill -{name} $PPID")
    assert (job.status, job.summary["stopped_by"]) == (0, "Time/Wall time limit")
    assert cluster.queued == []


def test_the_previous_checkpoint_alone_is_resumed(cluster):
    cluster.submit(ONE_STEP_A_JOB)
    (cluster.results / "checkpoint.vms").rename(cluster.results / "checkpoint-previous.vms")
    job = cluster.run_job(cluster.queued)
    assert "Resuming after step 1," in job.out
    assert list(job.table("history")["step"]) == [1, 2]


def test_the_summary_of_the_job_before_submits_nothing(cluster):
    cluster.submit(ONE_STEP_A_JOB)
    arguments = cluster.queued
    assert cluster.run_job([*arguments, "--set", "Time/Stpe=1"]).says(2, "Stpe")
    assert cluster.queued == []
    job = cluster.run_job([*arguments, "--check"])
    assert (job.status, cluster.queued) == (1, []) and "wrote no" in job.err


def test_the_wall_time_limit_is_the_time_left_less_the_margin(cluster):
    job = cluster.submit([], BEFORE_PROGRAM='printf "%s\\n" "$@"; exit 7')
    limits = [line.split("=")[1] for line in job.out.splitlines() if "Wall time limit" in line]
    assert job.status == 7 and [int(limit) for limit in limits] == [pytest.approx(3000, abs=10)]


@pytest.mark.parametrize("end, words", [("1", "shorter than the margin"), ("NONE", "no end time")])
def test_a_job_without_usable_time_starts_nothing(cluster, end, words):
    job = cluster.submit(THREE_STEPS, END_TIME=end)
    assert job.status == 1 and words in job.err
    assert not cluster.results.exists()
