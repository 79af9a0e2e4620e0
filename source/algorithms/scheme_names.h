#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

namespace boltzsweep
{
  constexpr std::array built_in_scheme_names = {"Euler", "BDF2", "SDIRK2"};

  inline bool is_built_in_scheme(const std::string &name)
  {
    return std::count(built_in_scheme_names.begin(), built_in_scheme_names.end(), name) > 0;
  }

  // The time schemes that `Time/Scheme` offers: the built-in ones, and then those that a program
  // has registered.
  inline std::vector<std::string> &scheme_names()
  {
    static std::vector<std::string> names(built_in_scheme_names.begin(),
                                          built_in_scheme_names.end());
    return names;
  }
}
