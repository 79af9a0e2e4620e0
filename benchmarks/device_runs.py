"""What the scripts that run the program on many devices share."""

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


def solve(program: str, keys: Keys, seconds: float) -> Keys:
    """The summary of a converged run on one thread."""
    with tempfile.TemporaryDirectory() as folder:
        file, output = Path(folder, "device.prm"), Path(folder, "output")
        file.write_text(parameter_file({**keys, "Output/Write VTU": "false"}))
        try:
            subprocess.run([program, file, "--output", output, "--threads", "1"],
                           capture_output=True, text=True, timeout=seconds, check=True)
        except subprocess.TimeoutExpired:
            raise Failure(f"not finished in {seconds:g} s") from None
        except subprocess.CalledProcessError as error:
            message = " ".join(error.stderr.split())[-200:]
            raise Failure(f"status {error.returncode}: {message}") from None
        summary: Keys = json.loads((output / "summary.json").read_text())
        return summary


def describe(run: Keys) -> str:
    """The mesh, the work and the error estimate in a summary."""
    cells = " x ".join(str(run[name]) for name in ("x_cells", "y_cells", "v_cells") if name in run)
    estimate = "none" if run.get("current_error") is None else f"{run['current_error']:.2g}"
    return (f"{cells} cells, {run['final_mesh_sweeps']} of {run['sweeps']} sweeps, "
            f"{run['solve_seconds']:.2f} s, estimate {estimate}")
