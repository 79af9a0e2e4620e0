deal_ii_pickup_tests()

# The harness calls the build tool for each test, and two calls must not overlap.
get_directory_property(tests TESTS)
if(tests)
  set_tests_properties(${tests} PROPERTIES RESOURCE_LOCK build_tool)
endif()
