deal_ii_pickup_tests()

# The harness calls the build tool for each test, and two calls must not overlap. So these tests
# start first, and the program's run beside them.
get_directory_property(tests TESTS)
if(tests)
  set_tests_properties(${tests} PROPERTIES RESOURCE_LOCK build_tool COST 1000)
endif()

# Open MPI refuses root, and more processes than cores, unless it is told otherwise.
set(launcher_settings OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)
# All processes are on one machine. Without a network, the TCP transport would print complaints.
list(APPEND launcher_settings OMPI_MCA_btl=^tcp)
list(FILTER tests INCLUDE REGEX mpirun)
if(tests)
  set_tests_properties(${tests} PROPERTIES ENVIRONMENT "${launcher_settings}")
endif()
