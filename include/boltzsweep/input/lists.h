#pragma once

#include <string>
#include <vector>

namespace boltzsweep
{
  /// The numbers of a list. Its items are separated by semicolons, or by commas with a space after
  /// them; each is a constant or a range `first : step : last`. Throws an InputError.
  std::vector<double> parse_numbers(const std::string &text);
}
