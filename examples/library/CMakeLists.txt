cmake_minimum_required(VERSION 3.20)
project(library_examples CXX)

find_package(boltzsweep 1.0 REQUIRED)
foreach(example resistor transistor)
  add_executable(${example} ${example}.cc)
  target_link_libraries(${example} boltzsweep::boltzsweep)
endforeach()
