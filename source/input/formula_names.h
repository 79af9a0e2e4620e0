#pragma once

#include <functional>
#include <string>

namespace boltzsweep
{
  // A word of a formula: the name of a variable, a constant or a function.
  struct FormulaName
  {
    std::string text;
    bool is_called; // whether an opening bracket follows
  };

  inline bool is_digit(const char c)
  {
    return c >= '0' && c <= '9';
  }

  // Whether `text` is a letter or an underscore, followed by any of these and digits.
  bool is_name(const std::string &text);

  // `formula` with each name exchanged for what `replacement` returns. The exponent of a number
  // such as 1e5 is not a name.
  std::string replace_names(const std::string &formula,
                            const std::function<std::string(const FormulaName &)> &replacement);
}
