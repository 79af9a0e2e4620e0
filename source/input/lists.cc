#include <boltzsweep/input/lists.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/expression.h>
#include <boltzsweep/input/text.h>

#include <cmath>

namespace boltzsweep
{
  namespace
  {
    constexpr double maximum_size = 1e6;

    void append_range(const std::string &item, const std::vector<std::string> &parts,
                      std::vector<double> &numbers)
    {
      if (parts.size() != 3)
        throw InputError(in_quotes(item) + " is not a range 'first : step : last'");
      const double first = evaluate_constant(parts[0]);
      const double step = evaluate_constant(parts[1]);
      const double last = evaluate_constant(parts[2]);
      const double n_steps = std::floor((last - first) / step + 1e-9);
      if (!(n_steps >= 0 && n_steps + static_cast<double>(numbers.size()) < maximum_size))
        throw InputError("the step of " + in_quotes(item) +
                         " does not lead to the last value within a million steps");
      // Rounded, so that 0 : 0.1 : 1 holds 0.3 and -1 : 0.1 : 1 holds 0.
      for (int k = 0; k <= n_steps; ++k)
      {
        const double value = first + k * step;
        numbers.push_back(std::abs(value) < 1e-9 * std::abs(step) && k > 0
                              ? 0
                              : parse_number(short_text(value, 13)).value_or(value));
      }
    }
  }

  std::vector<double> parse_numbers(const std::string &text)
  {
    std::string list = plain_symbols(trimmed(text));
    int depth = 0;
    for (std::size_t k = 0; k < list.size(); ++k)
    {
      depth += list[k] == '(' ? 1 : list[k] == ')' ? -1 : 0;
      if (list[k] == ',' && depth == 0 && (list[k + 1] == ' ' || list[k + 1] == '\t'))
        list[k] = ';';
      else if (list[k] == ',' && depth == 0)
        throw InputError(in_quotes(text) +
                         " may have a decimal comma; write decimals with a point, "
                         "and a space after each comma of the list");
    }

    std::vector<double> numbers;
    if (list.empty())
      return numbers;
    for (const std::string &item : split(list, ";"))
      if (const auto parts = split(item, ":"); parts.size() > 1)
        append_range(item, parts, numbers);
      else
        numbers.push_back(evaluate_constant(item));
    return numbers;
  }
}
