#include "input/value_type.h"

#include "input/patterns.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/lists.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  namespace
  {
    namespace Patterns = dealii::Patterns;

    constexpr Range all_whole_numbers = {0, 1e9};
    constexpr double round_off_of_whole_number = 1e-9;
    const std::vector<std::string> no_variables;

    std::string describe(const std::string &kind, const Range &range)
    {
      std::string text = kind;
      if (std::isfinite(range.lowest))
        text += (range.excludes_lowest ? " above " : " from ") + exact_text(range.lowest);
      if (std::isfinite(range.highest))
        text += " up to " + exact_text(range.highest);
      return text;
    }

    bool is_within(const Range &range, const double value)
    {
      return NumberPattern(range).match(exact_text(value));
    }

    std::string out_of(const Range &range, const double value)
    {
      return exact_text(value) + " is out of range: it must be " + describe("a number", range);
    }

    std::shared_ptr<Patterns::Integer> integer_pattern(const Range &range)
    {
      const auto as_bound = [](const double bound)
      {
        return static_cast<int>(
            std::clamp(bound, all_whole_numbers.lowest, all_whole_numbers.highest));
      };
      const double lowest =
          range.excludes_lowest ? std::floor(range.lowest) + 1 : std::ceil(range.lowest);
      return std::make_shared<Patterns::Integer>(as_bound(lowest), as_bound(range.highest));
    }
  }

  ValueType ValueType::number(const Range &range)
  {
    return {describe("a number", range), std::make_shared<NumberPattern>(range), no_variables,
            [](const std::string &given) { return exact_text(evaluate_constant(given)); },
            [range](const std::string &given) { return out_of(range, evaluate_constant(given)); }};
  }

  ValueType ValueType::whole_number(const Range &range)
  {
    return {describe("a whole number", range), integer_pattern(range), no_variables,
            [](const std::string &given)
            {
              const double value = evaluate_constant(given);
              const double whole = std::round(value);
              return exact_text(std::abs(value - whole) <= round_off_of_whole_number ? whole
                                                                                     : value);
            },
            [range](const std::string &given)
            {
              const double value = evaluate_constant(given);
              for (const Range &bounds : {range, all_whole_numbers})
                if (!is_within(bounds, value))
                  return out_of(bounds, value);
              return in_quotes(given) + " is not a whole number";
            }};
  }

  ValueType ValueType::numbers(const Range &range)
  {
    return {describe("a list of numbers", range),
            std::make_shared<LongListPattern>(NumberPattern(range)), no_variables,
            [](const std::string &given) { return list_text(parse_numbers(given)); },
            [range](const std::string &given)
            {
              const std::vector<double> values = parse_numbers(given);
              return out_of(range, *std::find_if(values.begin(), values.end(),
                                                 [&range](const double value)
                                                 { return !is_within(range, value); }));
            }};
  }

  ValueType ValueType::points()
  {
    return {"a list of points", std::make_shared<Patterns::Anything>(), no_variables};
  }

  ValueType ValueType::boolean()
  {
    return {"true or false", std::make_shared<Patterns::Bool>(), std::nullopt,
            [](const std::string &given)
            {
              const bool is_true =
                  index_of(given, {"true", "false", "yes", "no", "on", "off"}) % 2 == 0;
              return is_true ? "true" : "false";
            }};
  }

  ValueType ValueType::choice(const std::vector<std::string> &names)
  {
    return {"one of " + boost::join(names, ", "),
            std::make_shared<Patterns::Selection>(boost::join(names, "|")), std::nullopt,
            [names](const std::string &given) { return names[index_of(given, names)]; }};
  }

  // Like deal.II's ParsedFunction, this leaves the check of a formula to its parser.
  ValueType ValueType::formula(const std::vector<std::string> &variables)
  {
    return {"a formula in " + boost::join(variables, ", "), std::make_shared<Patterns::Anything>(),
            variables};
  }

  ValueType ValueType::file_name()
  {
    return {"a file name", std::make_shared<Patterns::FileName>()};
  }

  ValueType ValueType::text(const std::string &description)
  {
    return {description, std::make_shared<Patterns::Anything>()};
  }

  ValueType ValueType::or_empty() const
  {
    ValueType type = *this;
    type.pattern = std::make_shared<OptionalPattern>(pattern);
    type.spelled = [spell = spelled](const std::string &given)
    { return given.empty() ? given : spell(given); };
    return type;
  }

  std::string list_text(const std::vector<double> &numbers)
  {
    std::string text;
    for (const double number : numbers)
      text += (text.empty() ? "" : ", ") + exact_text(number);
    return text;
  }

  std::string points_text(const std::vector<std::array<double, 2>> &points)
  {
    std::string text;
    for (const auto &[x, y] : points)
      text += (text.empty() ? "" : "; ") + list_text({x, y});
    return text;
  }

  std::vector<std::array<double, 2>> parse_points(const std::string &text)
  {
    std::vector<std::array<double, 2>> points;
    for (const std::string &item : split(text, ";"))
      if (const std::vector<double> numbers = parse_numbers(item); numbers.size() == 2)
        points.push_back({numbers[0], numbers[1]});
      else if (!numbers.empty())
        throw InputError(in_quotes(item) +
                         " is not a point; write a list such as 0.1, 0.2; 0.3, 0.2");
    return points;
  }

  std::size_t index_of(const std::string &text, const std::vector<std::string> &names)
  {
    const std::optional<double> number = parse_number(text); // scripts write 2.0 for 2
    for (std::size_t k = 0; k < names.size(); ++k)
      if (folded(names[k]) == folded(text) || (number && number == parse_number(names[k])))
        return k;
    throw InputError(in_quotes(text) + " is none of " + boost::join(names, ", "));
  }
}
