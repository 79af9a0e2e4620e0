"""Includes run one way between the folders of source/ and include/."""
import functools
import re

import pytest
from conftest import ROOT

SOURCE, PUBLIC = ROOT / "source", ROOT / "include"

# A folder may include its own headers and those of lower layers.
LAYERS = {"base": 0, "input": 1, "linear_algebra": 1, "meshing": 2, "output": 2, "model": 2,
          "algorithms": 2, "physics": 3, "drift_diffusion": 4, "calculation": 5, "adaptivity": 6,
          "paper_family": 7, "general_family": 7, "driver": 8}
# A public header belongs to the folder of the same name, but for these.
PUBLIC_FOLDERS = {"solvers": "algorithms", "time_stepping": "algorithms"}
# The snapshots are written on a triangulation, and a mesh is graded by a function.
WITHIN_A_LAYER = {("output", "meshing"), ("meshing", "model"), ("output", "model")}


def only_forwards(file):
    return PUBLIC in file.parents and "namespace" not in file.read_text()


def folder_of(file):
    if SOURCE in file.parents:
        return file.relative_to(SOURCE).parts[0]
    return PUBLIC_FOLDERS.get(file.parent.name, file.parent.name)


@functools.lru_cache(maxsize=None)
def files_in(folder):
    return sorted(file for top in (SOURCE, PUBLIC) for file in top.rglob("*")
                  if file.suffix in (".h", ".cc") and not only_forwards(file)
                  and folder_of(file) == folder)


@functools.lru_cache(maxsize=None)
def includes_of(file):
    return re.findall(r'^\s*#\s*include\s*["<]([^">]+)', file.read_text(), re.MULTILINE)


def reached_from(file):
    """All that a file includes, directly or not: our headers as paths and the others as names."""
    reached, waiting = set(), [file]
    while waiting:
        including = waiting.pop()
        for name in includes_of(including):
            places = (folder / name for folder in (including.parent, SOURCE, PUBLIC))
            header = next((place.resolve() for place in places if place.is_file()), name)
            if header not in reached and header != name:
                waiting.append(header)
            reached.add(header)
    return reached


def headers_of(file):
    return {header for header in reached_from(file) if not isinstance(header, str)}


def test_every_file_has_a_layer():
    files = [*SOURCE.glob("*/**/*.*"), *PUBLIC.rglob("*.h")]
    assert {folder_of(file) for file in files if not only_forwards(file)} == set(LAYERS)


def test_headers_come_from_lower_layers():
    """The two families share a layer, so neither sees the other."""
    uses = {(folder, folder_of(header), file) for folder in LAYERS for file in files_in(folder)
            for header in headers_of(file) if folder_of(header) != folder}
    assert len(uses) > 20
    assert [f"{file.relative_to(ROOT)} includes {used}/" for folder, used, file in sorted(uses)
            if LAYERS[used] >= LAYERS[folder] and (folder, used) not in WITHIN_A_LAYER] == []


def test_only_old_programs_use_the_forwarding_headers():
    assert only_forwards(PUBLIC / "boltzsweep" / "discretization" / "mesh.h")
    assert [file for folder in LAYERS for file in files_in(folder)
            if any(map(only_forwards, headers_of(file)))] == []


def test_the_driver_sees_one_private_header_of_each_family():
    seen = {header.name for file in files_in("driver") for header in headers_of(file)
            if SOURCE in header.parents and folder_of(header).endswith("_family")}
    assert seen == {"paper_family.h", "general_family.h"}


def test_public_headers_need_no_private_ones():
    headers = list(PUBLIC.rglob("*.h"))
    assert headers and [header for header in headers
                        if any(SOURCE in used.parents for used in headers_of(header))] == []


@pytest.mark.parametrize("folder", ["algorithms", "physics"])
def test_folder_knows_no_mesh(folder):
    mesh = re.compile(r"(boltzsweep/(meshing|paper_family)|source/meshing"
                      r"|deal\.II/(grid|dofs|fe|distributed))/")

    def knows_a_mesh(file):
        return any(mesh.search(str(header)) for header in reached_from(file))

    assert knows_a_mesh(PUBLIC / "boltzsweep" / "paper_family" / "time_scheme.h")
    assert files_in(folder)
    assert [file.name for file in files_in(folder) if knows_a_mesh(file)] == []
