"""What the scripts that run the program on many devices share."""

import csv
import json
import math
import random
import subprocess
import tempfile
from pathlib import Path
from typing import Any

Keys = dict[str, Any]


class Failure(Exception):
    """A run that failed or ran out of time."""


def logarithmic(generator: random.Random, low: float, high: float) -> float:
    """A random number of three digits whose logarithm is uniform."""
    return float(f"{math.exp(generator.uniform(math.log(low), math.log(high))):.3g}")


def parameter_file(keys: Keys) -> str:
    return "".join(f"set {key} = {value}\n" for key, value in keys.items())


def read_table(file: Path) -> list[Keys]:
    with file.open() as text:
        return [{name: float(value) if value not in ("", "nan") else None
                 for name, value in row.items()} for row in csv.DictReader(text)]


def solve_file(program: str, file: Path, seconds: float) -> Keys:
    """The summary of a converged run on one thread. A sweep's has its rows as "points"."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            subprocess.run([program, file, "--output", folder, "--threads", "1",
                            "--set", "Output/Write VTU=false"],
                           capture_output=True, text=True, timeout=seconds, check=True)
        except subprocess.TimeoutExpired:
            raise Failure(f"not finished in {seconds:g} s") from None
        except subprocess.CalledProcessError as error:
            message = " ".join(error.stderr.split())[-200:]
            raise Failure(f"status {error.returncode}: {message}") from None
        summary: Keys = json.loads(Path(folder, "summary.json").read_text())
        if (curve := Path(folder, "iv.csv")).exists():
            summary["points"] = read_table(curve)
            # Each point ends by writing its profiles, and the run begins by writing its keys.
            times = [written.stat().st_mtime for written in
                     [Path(folder, "parameters.prm"), *sorted(Path(folder).glob("profiles-*.csv"))]]
            for point, start, end in zip(summary["points"], times, times[1:]):
                point["seconds"] = end - start
        return summary


def solve(program: str, keys: Keys, seconds: float) -> Keys:
    with tempfile.NamedTemporaryFile("w", suffix=".prm") as file:
        print(parameter_file(keys), file=file, flush=True)
        return solve_file(program, Path(file.name), seconds)


def describe(run: Keys) -> str:
    """The mesh, the work and the error estimate in a summary."""
    cells = " x ".join(str(run[name]) for name in ("x_cells", "y_cells", "v_cells") if name in run)
    estimate = "none" if run.get("current_error") is None else f"{run['current_error']:.2g}"
    return (f"{cells} cells, {run['final_mesh_sweeps']} of {run['sweeps']} sweeps, "
            f"{run['solve_seconds']:.2f} s, estimate {estimate}")
