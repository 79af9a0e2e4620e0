"""Ranks and threads that share a run in two dimensions get the answers of a process alone."""
import os
import resource
import signal
import subprocess
import time

import pytest
from conftest import LIMITS_MEMORY, ROOT, command_for

MESFET = ROOT / "tests/program/inputs/plane_device.prm"
TIGHT = "Solver/Tolerance=1e-7"
SCALED = ("diode", "Dimension=2", "Model/Epsilon=0.5", "Model/Doping=2 + cos(2*pi*y)",
          "Mesh/X cells=6", "Mesh/Y cells=4", "Mesh/V cells=8", "Time/Scheme=BDF2",
          "Time/Step=0.01", "Time/Final time=0.04", "Time/Estimate error=false", TIGHT)
ENDLESS = (*SCALED, "Time/Final time=500", "Output/Checkpoint interval=3")

# Each problem comes with the numbers of ranks that are compared with one.
PROBLEMS = {
    "relaxation": ((MESFET, TIGHT), (2, 4)),
    "phonons, depleted by a 0.9 eV barrier": (
        ("devices/mesfet", "Bias sweep/Voltages=1", "Mesh/X cells=12", "Mesh/Y cells=4",
         "Mesh/V cells=8"), (2, 3, 4)),
    "phonons, with a first attempt that diverges": (
        ("devices/mesfet", "Bias sweep/Voltages=1", "Contact 3/Bias=-0.8", "Mesh/X cells=10",
         "Mesh/Y cells=5", "Mesh/V cells=8"), (2,)),
    "oxides, cut both ways": (
        ("devices/mosfet", "Device/Scattering=relaxation", "Bias sweep/Voltages=0.3, 0.4",
         "Contact 2/Bias=0.1", "Mesh/X cells=8", "Mesh/Y cells=6", "Mesh/V cells=8", TIGHT), (4,)),
    "periodic, with a source": (
        (*SCALED, "Boundary/Type=periodic", "Time/Scheme=SDIRK2", "Time/Tolerance=1e-2",
         "Model/Source=(1 + t)*sin(2*pi*y)*exp(-vx^2 - vy^2)"), (4,)),
    "DDSA, cut along y": (
        (*SCALED, "Solver/Accelerator=DDSA", "Mesh/X cells=3", "Mesh/Y cells=20"), (2,)),
    "more ranks than cells": ((*SCALED, "Mesh/X cells=2", "Mesh/Y cells=1"), (3,)),
}


@pytest.fixture
def ranks(two_ranks, monkeypatch):
    """The launcher for some number of ranks, which take turns on the cores that there are."""
    monkeypatch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")
    return lambda n: ("timeout", "300", *two_ranks[:-1], str(n))


class Job:
    """Two ranks in the background, whose process numbers are known."""

    def __init__(self, launcher, problem, folder, **options):
        self.folder, self.directory = folder, folder / "results"
        note_number = ("sh", "-c", 'echo $$ > "$0/rank$OMPI_COMM_WORLD_RANK"; exec "$@"', folder)
        command = command_for(problem[0], problem[1:], self.directory, **options)
        self.process = subprocess.Popen([*launcher, *note_number, *command], text=True,
                                        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    def wait_for(self, *names):
        while not all((self.directory / name).exists() for name in names):
            assert self.process.poll() is None
            time.sleep(0.002)

    def number_of(self, rank):
        return int((self.folder / f"rank{rank}").read_text())

    def ends_with(self, status):
        errors = self.process.communicate()[1]
        assert self.process.returncode == status, errors
        return errors


@pytest.fixture
def start(ranks, tmp_path):
    jobs = []

    def call(*problem, **options):
        jobs.append(Job(ranks(2), problem, tmp_path, **options))
        return jobs[-1]

    yield call
    for job in jobs:
        job.process.terminate()
        job.process.wait()


def assert_same(one, other, table="history.csv", tolerance=1e-5):
    names = list(one.rows(table)[0])
    currents = [name for name in names if name.startswith("current_") and name != "current_error"]
    for group in (currents, ["mass"], ["field_norm"], ["density"]):
        columns = {name: one.column(name, table) for name in group if name in names}
        for name, column in columns.items():
            scale = max(abs(values).max() for values in columns.values())
            assert other.column(name, table) == pytest.approx(column, abs=tolerance * scale), name


@pytest.mark.parametrize("name", PROBLEMS)
def test_ranks_agree_with_a_process_alone(run, ranks, name):
    problem, counts = PROBLEMS[name]
    alone = run(*problem)
    for n in counts:
        shared = run(*problem, launcher=ranks(n))
        for table in ("history.csv", "profiles.csv"):
            assert_same(alone, shared, table)
        assert shared.column("sweeps") == pytest.approx(alone.column("sweeps"), abs=1)
        assert shared.out.count("The results are in") == 1
        assert sorted(os.listdir(shared.directory)) == sorted(os.listdir(alone.directory))


def test_threads_change_only_the_round_off(run):
    keys = "Mesh/X cells=24", "Mesh/Y cells=12", "Mesh/V cells=8"  # enough cells to share out
    one, three = (run(MESFET, *keys, flags=["--threads", n]) for n in "13")
    for table in ("history.csv", "profiles.csv"):
        assert_same(one, three, table, tolerance=1e-9)
    assert one.summary["sweeps"] == three.summary["sweeps"]


def test_validation_gives_the_memory_of_each_rank(run, ranks):
    assert run(MESFET, flags=["--validate"], launcher=ranks(2)).out.count("each of 2 ranks") == 1


def test_transient_resumes_on_other_numbers_of_ranks(run, ranks):
    directory = run(*SCALED, "Time/Final time=0.02", launcher=ranks(4)).directory
    run(*SCALED, "Time/Final time=0.03", directory=directory, flags=["--resume"])
    resumed = run(*SCALED, directory=directory, flags=["--resume"], launcher=ranks(3))
    assert "Going on after step 3" in resumed.out
    assert_same(run(*SCALED), resumed)


def test_sweep_resumes_after_a_signal_to_one_rank(run, ranks, start):
    problem = MESFET, TIGHT, "Bias sweep/Voltages=0.1 : 0.1 : 1", "Mesh/V cells=8"
    job = start(*problem)
    job.wait_for("profiles-0001.csv")
    os.kill(job.number_of(1), signal.SIGTERM)
    assert job.ends_with(128 + signal.SIGTERM).count("Interrupted") == 1
    resumed = run(*problem, directory=job.directory, flags=["--resume"], launcher=ranks(3))
    assert "Going on" in resumed.out
    assert_same(run(*problem), resumed, "iv.csv")


@pytest.mark.parametrize("rank, limit, status, message", [
    (0, resource.RLIMIT_FSIZE, 3, "cannot write"),
    pytest.param(1, resource.RLIMIT_DATA, 1, "out of memory", marks=LIMITS_MEMORY)])
def test_one_rank_runs_out_of_room(start, monkeypatch, rank, limit, status, message):
    monkeypatch.setenv("MALLOC_MMAP_THRESHOLD_", "65536")  # so that freed arrays are given back
    job = start(*ENDLESS, "Mesh/V cells=32")
    job.wait_for("checkpoint.h5")
    resource.prlimit(job.number_of(rank), limit, (100_000, 100_000))
    errors = job.ends_with(status)
    assert errors.count(f"boltzsweep: {message}") == 1, errors
    assert (job.directory / "checkpoint.h5").stat().st_size > 100_000


def test_killed_rank_leaves_the_checkpoint_whole(run, start):
    job = start(*ENDLESS)
    job.wait_for("checkpoint-previous.h5")
    os.kill(job.number_of(1), signal.SIGKILL)
    job.ends_with(128 + signal.SIGKILL)
    # This final time is refused only once the checkpoint has been read.
    refusal = run(*ENDLESS, "Time/Final time=0.01", directory=job.directory, flags=["--resume"],
                  status=2)
    assert "the checkpoint is already at" in refusal.err


def test_formula_that_is_bad_on_one_rank(run, ranks):
    result = run(*SCALED, "Model/Collision frequency=x > 0.5 ? -1 : 1", launcher=ranks(2), status=2)
    assert result.err.count("Model/Collision frequency: the value is -1") == 1
    assert not result.directory.exists()


def test_formula_that_turns_bad_on_one_rank(run, ranks):
    result = run(*SCALED, "Model/Source=x > 0.55 && t > 0.025 ? sqrt(-1) : 0", launcher=ranks(2),
                 status=2)
    assert result.err.count("Model/Source: the value is not a finite number") == 1
    assert result.summary["final_time"] == 0.02


@pytest.mark.parametrize("n, flags", [(4, []), (2, ["--ranks-per-case", "2"])])
def test_groups_share_out_a_family_of_curves(run, ranks, n, flags):
    problem = (MESFET, TIGHT, "Mesh/V cells=8", "Bias sweep/Voltages=0.1, 0.2",
               "Scan/Contact 3/Bias=0; -0.2; 1e5")
    alone, shared = run(*problem), run(*problem, launcher=ranks(n), flags=flags)
    assert [row["status"] for row in shared.rows("study.csv")] == ["converged"] * 2 + ["bad_input"]
    assert shared.out.count("case-0001: converged") == 1
    for case in ("case-0001", "case-0002"):
        assert_same(alone, shared, f"{case}/iv.csv")


def test_group_shares_a_refinement_study(run, ranks):
    problem = *SCALED, "Refinement/Levels=0, 1", "Time/Final time=0.01"
    alone, shared = run(*problem), run(*problem, launcher=ranks(2))
    assert_same(alone, shared, "study.csv")
    errors = [result.column("distribution_error", "study.csv")[0] for result in (alone, shared)]
    assert errors[1] == pytest.approx(errors[0], rel=1e-4)


def test_signal_to_one_rank_stops_all_cases(start):
    job = start(*ENDLESS, "Scan/Boundary/Right potential=0.5; 1")
    job.wait_for("case-0001/checkpoint.h5", "case-0002/checkpoint.h5")
    os.kill(job.number_of(1), signal.SIGUSR1)
    job.ends_with(128 + signal.SIGUSR1)


@pytest.mark.parametrize("keys, message", [
    ([], "needs a scan"), (["Scan/Model/Epsilon=1; 2"], "needs Dimension = 2")])
def test_groups_need_a_study_in_a_plane(run, keys, message):
    assert message in run("diode", *keys, flags=["--ranks-per-case", "2"], status=2).err


def test_piece_that_one_rank_cannot_write(start):
    job = start(*ENDLESS, "Output/Snapshot interval=0.01", vtu=True)
    job.wait_for("checkpoint.h5")
    resource.prlimit(job.number_of(1), resource.RLIMIT_FSIZE, (100, 100))
    assert job.ends_with(3).count("boltzsweep: cannot write") == 1
