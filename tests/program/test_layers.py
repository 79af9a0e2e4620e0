"""Includes run one way between the folders of source/."""
import functools
import re

from conftest import ROOT

SOURCE, PUBLIC = ROOT / "source", ROOT / "include"

# A folder may include its own headers and those of lower layers.
LAYERS = {"base": 0, "input": 1, "meshing": 2, "output": 2, "model": 2, "algorithms": 2,
          "drift_diffusion": 3, "calculation": 4, "paper_family": 5, "general_family": 5,
          "driver": 6}
# The snapshots are written on a triangulation.
WITHIN_A_LAYER = {("output", "meshing")}


def files_in(folder):
    return sorted(file for file in (SOURCE / folder).rglob("*") if file.suffix in (".h", ".cc"))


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


def private_folders(file):
    return {header.relative_to(SOURCE).parts[0] for header in reached_from(file)
            if not isinstance(header, str) and SOURCE in header.parents}


def test_every_folder_has_a_layer():
    assert {folder.name for folder in SOURCE.iterdir() if folder.is_dir()} <= set(LAYERS)


def test_private_headers_come_from_lower_layers():
    """The two families share a layer, so neither sees the other."""
    uses = [(folder, used, file) for folder in LAYERS for file in files_in(folder)
            for used in private_folders(file) - {folder}]
    assert len(uses) > 20
    assert [f"{file.relative_to(ROOT)} includes {used}/" for folder, used, file in uses
            if LAYERS[used] >= LAYERS[folder] and (folder, used) not in WITHIN_A_LAYER] == []


def test_the_driver_sees_one_header_of_each_family():
    seen = {header.name for file in files_in("driver") for header in reached_from(file)
            if not isinstance(header, str) and "_family" in str(header.relative_to(ROOT))}
    assert seen == {"paper_family.h", "general_family.h"}


def test_public_headers_need_no_private_ones():
    headers = list(PUBLIC.rglob("*.h"))
    assert headers and [header for header in headers if private_folders(header)] == []


def test_algorithms_know_no_mesh():
    mesh = re.compile(r"(boltzsweep/(discretization|transport)|source/meshing"
                      r"|deal\.II/(grid|dofs|fe|distributed))/")

    def knows_a_mesh(file):
        return any(mesh.search(str(header)) for header in reached_from(file))

    assert knows_a_mesh(PUBLIC / "boltzsweep" / "time_stepping" / "time_scheme.h")
    assert files_in("algorithms")
    assert [file.name for file in files_in("algorithms") if knows_a_mesh(file)] == []
