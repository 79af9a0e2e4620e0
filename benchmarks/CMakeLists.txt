add_executable(benchmark benchmark.cc scalar_sweep.cc)
target_link_libraries(benchmark boltzsweep)
target_compile_options(benchmark PRIVATE -O3)
set_source_files_properties(scalar_sweep.cc PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffp-contract=fast")
