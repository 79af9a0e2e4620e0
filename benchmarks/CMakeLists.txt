add_executable(benchmark baselines.cc benchmark.cc child_process.cc plane_baseline.cc
  plane_sweeps.cc processes.cc solves.cc sweeps.cc transistors.cc)
deal_ii_setup_target(benchmark) # newer versions of deal.II do not pass -O2 on through the library
target_link_libraries(benchmark boltzsweep Eigen3::Eigen)
target_include_directories(benchmark PRIVATE ${PROJECT_SOURCE_DIR}/source) # for the general family
add_dependencies(benchmark boltzsweep_program)
target_compile_definitions(benchmark PRIVATE
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" PROGRAM="$<TARGET_FILE:boltzsweep_program>")
set_source_files_properties(baselines.cc PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffp-contract=fast")

# Without -ffast-math, complex products would check for infinities, and the matrices' zeros would not
# be optimised away.
set_source_files_properties(plane_baseline.cc PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffast-math")
