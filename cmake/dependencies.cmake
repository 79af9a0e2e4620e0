foreach(feature MPI TRILINOS HDF5)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} was built without ${feature}, which boltzsweep needs.")
  endif()
endforeach()

find_package(Boost 1.71 REQUIRED COMPONENTS program_options)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)

set(private_libraries Boost::program_options Eigen3::Eigen hwy::hwy nlohmann_json::nlohmann_json
    Threads::Threads ZLIB::ZLIB ${MUPARSER_LIBRARY})
