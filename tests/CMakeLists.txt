# Each folder with .output files is a category of deal.II's harness: a .cc test links to the
# library, and a .prm test runs the program.
set(TEST_LIBRARIES boltzsweep)
set(TEST_TARGET boltzsweep_program)
set(TEST_TIME_LIMIT 1800)
include_directories(${PROJECT_SOURCE_DIR}/source) # for the tests of private classes
foreach(category input transport solvers general_family system library runs released)
  add_subdirectory(${category})
endforeach()

# These use the program as its users do. Debian's Python packages belong to Debian's Python.
find_program(TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file ${program_tests})
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME program/${name} COMMAND ${TEST_PYTHON} -B -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(program/${name} PROPERTIES
    ENVIRONMENT BOLTZSWEEP=$<TARGET_FILE:boltzsweep_program> TIMEOUT ${TEST_TIME_LIMIT})
endforeach()

# The longest must not come last, when nothing is left to run beside them.
set_tests_properties(program/test_plane program/test_restarts program/test_devices
  program/test_silicon PROPERTIES COST 500)

# Ranks that wait for each other crawl if another test takes one of their cores.
set_tests_properties(program/test_plane_processes PROPERTIES PROCESSORS 4)

# scripts/fuzz builds the fuzzer itself; this lets the compiler and the linter see it.
add_library(fuzzer_entry OBJECT fuzz/fuzzer.cc)
target_link_libraries(fuzzer_entry boltzsweep)
