import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ["BOLTZSWEEP"]
LIMITS_MEMORY = pytest.mark.skipif("ASAN_OPTIONS" in os.environ,
                                   reason="AddressSanitizer cannot run under a limit on memory")
SMALL = ("Mesh/X cells=60", "Mesh/V cells=60")


def rows_of(file):
    with open(file, newline="") as text:
        return list(csv.DictReader(text))


class Result:
    def __init__(self, process, directory):
        self.out, self.err, self.directory = process.stdout, process.stderr, directory

    @property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_text())

    def rows(self, name):
        return rows_of(self.directory / name)

    def column(self, name, table="history.csv"):
        return np.array([float(row[name] or "nan") for row in self.rows(table)])


def command_for(file, keys, directory, flags=(), vtu=False):
    file = ROOT / "parameter_files" / f"{file}.prm" if isinstance(file, str) else file
    command = [PROGRAM, file, "--output", directory, *flags]
    for key in (f"Output/Write VTU={vtu}", *keys):
        command += ["--set", key]
    return command


def pictures(directory):
    subprocess.run([sys.executable, ROOT / "scripts" / "boltzsweep-plot", directory], check=True)
    return {file.stem[5:] for file in directory.glob("plot-*.png")}


@pytest.fixture
def two_ranks(monkeypatch):
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
    return "mpirun", "--oversubscribe", "-n", "2"


@pytest.fixture
def run(tmp_path):
    """Run an example or a file with changed keys, and check the exit status."""
    directories = (tmp_path / f"run {n}" for n in range(1000))

    def call(file, *keys, status=0, flags=(), directory=None, launcher=(), vtu=False):
        directory = directory or next(directories)
        command = [*launcher, *command_for(file, keys, directory, flags, vtu)]
        process = subprocess.run(command, capture_output=True, text=True, timeout=600)
        assert process.returncode == status, process.stderr
        return Result(process, directory)

    return call
