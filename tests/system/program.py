"""Runs step-vms as a user would."""

import os
import tempfile
from pathlib import Path

from vms_tools.results import flattened, read_summary, read_table
from vms_tools.runs import as_options, launcher, program, start

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
BOX = DATA / "box.prm"
STEADY = {"Time/Steady": "true"}
TIGHT = {"Solver/Tolerance": 1e-11}
TEXTBOOK = {"Solver/Assembly": "textbook"}


def command(case, settings, directory, ranks=1, flags=()):
    """A case is a path, or a name under prm/."""
    path = case if isinstance(case, Path) else ROOT / "prm" / f"{case}.prm"
    return [*launcher(ranks), program(), path, *as_options(settings), "--output", directory, *flags]


class Result:
    def __init__(self, process, directory):
        self.status, self.out, self.err = process.returncode, process.stdout, process.stderr
        self.directory = directory

    @property
    def summary(self):
        return flattened(read_summary(self.directory))

    @property
    def warnings(self):
        printed = [line.removeprefix("warning: ") for line in self.err.splitlines()
                   if line.startswith("warning: ")]
        if (self.directory / "summary.json").exists():
            assert self.summary["warnings"] == printed
        return printed

    def warns(self, *words):
        """There is one warning, and it has all the words."""
        assert len(self.warnings) == 1, self.warnings
        assert all(str(word) in self.warnings[0] for word in words), self.warnings[0]
        return True

    def table(self, name):
        return read_table(self.directory / f"{name}.csv")

    def says(self, status, *words):
        """It ended with this status, and one message that has all the words."""
        messages = [line for line in self.err.splitlines() if line.startswith("step-vms:")]
        assert self.status == status and len(messages) == 1, (self.status, self.err)
        assert all(str(word) in messages[0] for word in words), messages[0]
        return True


class Runner:
    def __init__(self, scratch):
        self.scratch = scratch

    def attempt(self, case, settings={}, ranks=1, directory=None, flags=(), **options):
        directory = directory or Path(tempfile.mkdtemp(dir=self.scratch))
        return Result(start(command(case, settings, directory, ranks, flags), timeout=400,
                            **options), directory)

    def __call__(self, *arguments, **options):
        result = self.attempt(*arguments, **options)
        assert result.status == 0, result.err
        return result

    def write(self, name, content):
        path = self.scratch / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path


def built(name):
    """Something that the tests build."""
    return Path(os.environ["STEP_VMS_TESTS"]) / name


def wall(name, kind, value=None):
    entries = {f"Boundaries/{name}/Type": kind}
    return {**entries, f"Boundaries/{name}/Value": value} if value else entries
