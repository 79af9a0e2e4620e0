import csv
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ["BOLTZSWEEP"]
SMALL = ("Mesh/X cells=60", "Mesh/V cells=60")


class Result:
    def __init__(self, process, directory):
        self.out, self.err, self.directory = process.stdout, process.stderr, directory

    @property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_text())

    def rows(self, name):
        with open(self.directory / name, newline="") as file:
            return list(csv.DictReader(file))

    def column(self, name, table="history.csv"):
        return np.array([float(row[name] or "nan") for row in self.rows(table)])


@pytest.fixture
def run(tmp_path):
    """Run an example or a file with changed keys, and check the exit status."""
    directories = (tmp_path / f"run {n}" for n in range(1000))

    def call(file, *keys, status=0, flags=(), directory=None, launcher=(), vtu=False):
        file = ROOT / "parameter_files" / f"{file}.prm" if isinstance(file, str) else file
        directory = directory or next(directories)
        command = [*launcher, PROGRAM, file, "--output", directory, *flags]
        for key in (f"Output/Write VTU={vtu}", *keys):
            command += ["--set", key]
        process = subprocess.run(command, capture_output=True, text=True, timeout=600)
        assert process.returncode == status, process.stderr
        return Result(process, directory)

    return call
