set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# deal.II hands on the flags it was built with. These make our code slower to compile or to run,
# object to standard C++17, or are unknown to clang-tidy.
set(unwanted "-g|-funroll-all-loops|-funroll-loops|-Wmissing-braces|-Wsynth|-fstack-protector-strong")
string(APPEND unwanted "|-ffile-prefix-map=[^ ]*|-Wno-(placement-new|literal-suffix|class-memaccess|nonnull-compare)")
foreach(flags DEAL_II_CXX_FLAGS DEAL_II_CXX_FLAGS_RELEASE DEAL_II_WARNING_FLAGS)
  separate_arguments(${flags})
  list(FILTER ${flags} EXCLUDE REGEX "^(${unwanted})$")
  list(JOIN ${flags} " " ${flags})
endforeach()

# They may also name a linker that is not installed, as on Debian 13. The default one serves then.
if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=[^ ]+")
  set(linker_flag ${CMAKE_MATCH_0})
  include(CheckLinkerFlag)
  check_linker_flag(CXX ${linker_flag} HAVE_DEAL_II_LINKER)
  if(NOT HAVE_DEAL_II_LINKER)
    string(REPLACE ${linker_flag} "" DEAL_II_LINKER_FLAGS "${DEAL_II_LINKER_FLAGS}")
  endif()
endif()

add_compile_options(-Wall -Wextra -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(-fno-semantic-interposition)
endif()
if(BOLTZSWEEP_WERROR)
  add_compile_options(-Werror)
endif()

string(APPEND DEAL_II_CXX_FLAGS_DEBUG " ${BOLTZSWEEP_DEBUG_FLAGS}")
if(BOLTZSWEEP_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=address,undefined)
else()
  set(kernel_options -O3 -ffp-contract=fast)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU) # fewer spills, above all with AVX2's 16 registers
    list(APPEND kernel_options -fschedule-insns -fsched-pressure)
  endif()
endif()
