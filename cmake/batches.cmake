# Most of a file's time to compile goes into the headers of deal.II, Eigen and the standard library.
# So the files are compiled in batches, each of which reads them once. A name in an anonymous
# namespace must therefore be unique within its batch.
option(BOLTZSWEEP_BATCHES "Compile the library's files in batches" ON)

# compile_in_batch(NAME REGEX): the batch takes those matching files that no earlier one has.
macro(compile_in_batch name pattern)
  set(batch ${waiting_sources})
  list(FILTER batch INCLUDE REGEX "^(${pattern})")
  list(FILTER waiting_sources EXCLUDE REGEX "^(${pattern})")
  list(TRANSFORM batch PREPEND source/)
  set_source_files_properties(${batch} PROPERTIES UNITY_GROUP ${name})
endmacro()

file(GLOB_RECURSE waiting_sources RELATIVE ${PROJECT_SOURCE_DIR}/source source/*/*.cc)

# Highway includes a kernel once for each instruction set, and Amesos opens a namespace for all.
list(FILTER waiting_sources EXCLUDE REGEX "_kernel.cc|direct_solver.cc|version.cc")

compile_in_batch(general_meshes "general_family/.*/(space_mesh|poisson|partition|transfer|momentum_axis|plane_ddg|plane_snapshots)\\.|drift_diffusion/ddg|linear_algebra/.*_system")
compile_in_batch(general_accelerator "general_family/accelerator/|linear_algebra/")
compile_in_batch(general_iteration "general_family/(iteration|transport)/")
compile_in_batch(general_discretization "general_family/(discretization|bulk)/")
compile_in_batch(general_plane "general_family/(plane|adaptivity)/")
compile_in_batch(general "general_family/")
compile_in_batch(paper_meshes "paper_family/.*/(phase_space_[a-z]*|ddg_operator|assembled_transport|poisson|error_norms|snapshots)\\.|output/(plane_field|cell_table|vtu_series)|meshing/error_norm|algorithms/gmres")
compile_in_batch(paper "paper_family/")
compile_in_batch(input "input/|driver/command_line/")
compile_in_batch(driver "driver/|calculation/|adaptivity/")
compile_in_batch(base "base/|output/")
compile_in_batch(support ".")

set_target_properties(boltzsweep PROPERTIES UNITY_BUILD ${BOLTZSWEEP_BATCHES} UNITY_BUILD_MODE GROUP)
if(BOLTZSWEEP_BATCHES AND CMAKE_CXX_COMPILER_ID STREQUAL GNU) # it takes each file for a header
  target_compile_options(boltzsweep PRIVATE -Wno-subobject-linkage)
endif()
