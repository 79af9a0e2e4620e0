cmake_minimum_required(VERSION 3.20)

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found. Pass -DDEAL_II_DIR=..., or use scripts/run.")
endif()
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for deal.II's debug library")
deal_ii_initialize_cached_variables()

project(boltzsweep VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Implicit Boltzmann-Poisson solver for electron transport in semiconductors")

option(BOLTZSWEEP_TESTS "Set up the test suite" OFF)
option(BOLTZSWEEP_BENCHMARKS "Set up the benchmarks" OFF)
option(BOLTZSWEEP_WERROR "Treat compiler warnings as errors" OFF)
option(BOLTZSWEEP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
set(BOLTZSWEEP_DEBUG_FLAGS "" CACHE STRING "Compiler flags that follow deal.II's in a Debug build")

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/compiler.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS source/*/*.cc)
add_library(boltzsweep SHARED ${library_sources})
deal_ii_setup_target(boltzsweep)
target_compile_features(boltzsweep PUBLIC cxx_std_17)
target_include_directories(boltzsweep
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE source)
# deal_ii_setup_target() uses the signature without keywords, which would pass these on to users.
set_property(TARGET boltzsweep APPEND PROPERTY LINK_LIBRARIES ${private_libraries})
set_target_properties(boltzsweep PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
set_source_files_properties(source/base/version.cc PROPERTIES
  COMPILE_DEFINITIONS BOLTZSWEEP_VERSION="${PROJECT_VERSION}")

include(cmake/batches.cmake)

file(GLOB_RECURSE kernel_sources source/*_kernel.cc)
set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS "${kernel_options}")
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU) # its own order of operations has the fewest spills
  set_property(SOURCE source/general_family/transport/plane_kernel.cc APPEND PROPERTY
    COMPILE_OPTIONS -fno-schedule-insns)
endif()

add_executable(boltzsweep_program source/main.cc)
target_link_libraries(boltzsweep_program boltzsweep)
set_target_properties(boltzsweep_program PROPERTIES OUTPUT_NAME boltzsweep
  INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")

include(cmake/documentation.cmake)
include(cmake/installation.cmake)

if(BOLTZSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(BOLTZSWEEP_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
