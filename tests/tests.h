#pragma once

// Tolerances are asserted here, in code: the harness compares printed numbers only to 1e-6.

#include <cmath>
#include <cstdlib>
#include <iostream>
#include <string>

inline void check(const bool condition, const std::string &claim)
{
  if (condition)
    return;
  std::cerr << "FAILED: " << claim << '\n';
  std::exit(EXIT_FAILURE);
}

inline void check_below(const double value, const double bound, const std::string &what)
{
  if (!(value <= bound))
    std::cerr << value << " exceeds " << bound << '\n';
  check(value <= bound, what);
}

inline void check_close(const double value, const double expected, const double relative_tolerance,
                        const std::string &what)
{
  const bool close = std::abs(value - expected) <= relative_tolerance * std::abs(expected);
  if (!close)
  {
    std::cerr.precision(15);
    std::cerr << value << " is not within " << relative_tolerance << " of " << expected << '\n';
  }
  check(close, what);
}

/// Names a group of checks that has passed; these lines are a test's expected output.
inline void passed(const std::string &group)
{
  std::cout << group << ": OK\n";
}
