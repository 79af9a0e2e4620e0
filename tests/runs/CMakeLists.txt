include(../category.cmake)

# A run that finds earlier results says so, which its expected output does not.
get_directory_property(runs TESTS)
foreach(run ${runs})
  get_filename_component(folder ${run} NAME)
  add_test(NAME ${run}.clean COMMAND ${CMAKE_COMMAND} -E rm -rf ${folder}/results)
  set_tests_properties(${run} PROPERTIES DEPENDS ${run}.clean)
endforeach()
