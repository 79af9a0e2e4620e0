"""The build copes with the libraries and processors that clusters have."""
import platform
import subprocess

import pytest

from conftest import ROOT


def write(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)


def configure(folder, eigen_version="3.4.0", trilinos=("Epetra_CrsMatrix.h", "Amesos_Klu.h")):
    """Look for the dependencies, with a mock Eigen and muParser under a prefix of their own."""
    prefix = folder / "prefix"
    write(prefix / "include/muParser.h", "#define MOCK_MUPARSER\n")
    for header in "Teuchos_ConfigDefs.hpp", *trilinos:
        write(prefix / "trilinos" / header, "")
    write(prefix / "share/eigen3/cmake/Eigen3Config.cmake",
          "add_library(Eigen3::Eigen INTERFACE IMPORTED)\n")
    write(folder / "probe.cc", "#include <muParser.h>\n#ifndef MOCK_MUPARSER\n#error\n#endif\n")
    write(folder / "CMakeLists.txt", f"""
        cmake_minimum_required(VERSION 3.20)
        project(probe CXX)
        include(CMakePackageConfigHelpers)
        write_basic_package_version_file("{prefix}/share/eigen3/cmake/Eigen3ConfigVersion.cmake"
          VERSION {eigen_version} COMPATIBILITY SameMajorVersion)
        include("{ROOT}/cmake/dependencies.cmake")
        message(STATUS "Took Eigen ${{Eigen3_VERSION}}")
        add_library(probe OBJECT probe.cc)
        target_link_libraries(probe ${{private_libraries}})
        """)
    features = [f"-DDEAL_II_WITH_{name}=ON" for name in ("MPI", "TRILINOS", "HDF5")]
    return subprocess.run(
        ["cmake", "-S", folder, "-B", folder / "build", "-G", "Ninja", *features,
         f"-DCMAKE_PREFIX_PATH={prefix}", f"-DDEAL_II_INCLUDE_DIRS={prefix}/trilinos"],
        capture_output=True, text=True)


def test_eigen_5_and_muparser_under_another_prefix(tmp_path):
    process = configure(tmp_path, "5.0.0")
    assert process.returncode == 0 and "Took Eigen 5.0.0" in process.stdout, process.stderr
    subprocess.run(["cmake", "--build", tmp_path / "build"], check=True)


def test_old_eigen_is_refused(tmp_path):
    process = configure(tmp_path, "3.3.9")
    assert process.returncode != 0 and "Eigen 3.3.9" in process.stderr


def test_trilinos_without_epetra_is_refused(tmp_path):
    process = configure(tmp_path, trilinos=())
    assert process.returncode != 0 and "Epetra" in process.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="these are x86 processors")
@pytest.mark.parametrize("processor", ["native", "sapphirerapids"])
def test_highway_accepts_the_processor(processor):
    subprocess.run(["c++", "-std=c++17", f"-march={processor}", "-fsyntax-only",
                    f"-I{ROOT}/include", f"-I{ROOT}/source",
                    ROOT / "source/base/instruction_sets.cc"], check=True)


def test_libraries_add_no_messages(run):
    """PETSc, for one, would warn that it has no use for the program's flags."""
    result = run("landau_damping", "Time/Final time=0.1", flags=["--quiet"])
    assert result.out == "" and result.err == ""
