cmake_minimum_required(VERSION 3.20)
project(resistor CXX)

find_package(boltzsweep 1.0 REQUIRED)
add_executable(resistor resistor.cc)
target_link_libraries(resistor boltzsweep::boltzsweep)
