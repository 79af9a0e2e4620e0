foreach(feature MPI TRILINOS HDF5)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} was built without ${feature}, which boltzsweep needs.")
  endif()
endforeach()

# Trilinos 17 has neither Epetra nor Amesos, and deal.II 9.8 accepts it. Since 9.5, deal.II names the
# folders of Trilinos in a target.
set(trilinos_folders ${DEAL_II_INCLUDE_DIRS})
if(TARGET dealii::interface_trilinos)
  get_target_property(more_folders dealii::interface_trilinos INTERFACE_INCLUDE_DIRECTORIES)
  list(APPEND trilinos_folders ${more_folders})
endif()
find_path(TRILINOS_HEADERS Teuchos_ConfigDefs.hpp HINTS ${trilinos_folders} NO_DEFAULT_PATH)
foreach(header Epetra_CrsMatrix.h Amesos_Klu.h)
  if(TRILINOS_HEADERS AND NOT EXISTS ${TRILINOS_HEADERS}/${header})
    message(FATAL_ERROR "The Trilinos in ${TRILINOS_HEADERS} has no ${header}. boltzsweep needs its "
                        "packages Epetra and Amesos, which Trilinos has up to version 16.")
  endif()
endforeach()

find_package(Boost 1.71 REQUIRED CONFIG COMPONENTS program_options)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

# Eigen 5 turns down a request for version 3.4, and Eigen 3.4.0 one for a range that includes 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen ${Eigen3_VERSION} in ${Eigen3_DIR} is too old; boltzsweep needs 3.4 or later.")
endif()

# Not every installation of muParser has a CMake package.
find_path(MUPARSER_INCLUDE_DIR muParser.h REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)
add_library(muparser UNKNOWN IMPORTED)
set_target_properties(muparser PROPERTIES
  IMPORTED_LOCATION ${MUPARSER_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${MUPARSER_INCLUDE_DIR})

set(private_libraries Boost::program_options Eigen3::Eigen hwy::hwy nlohmann_json::nlohmann_json
    Threads::Threads ZLIB::ZLIB muparser)
