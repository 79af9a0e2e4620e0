#pragma once

#include <boltzsweep/input/parameters.h>

#include <deal.II/base/patterns.h>

namespace boltzsweep
{
  // What a key accepts. A user's text is first brought into the one spelling that deal.II knows,
  // such as 0.25 for 1/4 and true for Yes, and the pattern then decides whether it is allowed.
  struct ValueType
  {
    static ValueType number(const Range &range);
    static ValueType whole_number(const Range &range);
    static ValueType numbers(const Range &range);
    static ValueType points();
    static ValueType boolean();
    static ValueType choice(const std::vector<std::string> &names);
    static ValueType formula(const std::vector<std::string> &variables);
    static ValueType file_name();
    static ValueType text(const std::string &description);

    // The same, but the value may also be left empty.
    ValueType or_empty() const;

    std::string description; // for the parameter reference
    std::shared_ptr<const dealii::Patterns::PatternBase> pattern;

    // Absent if the value is not made of formulas, so that named constants mean nothing in it.
    std::optional<std::vector<std::string>> variables = std::nullopt;

    // The spelling for the pattern. Throws an InputError if the user's text cannot be read.
    std::function<std::string(const std::string &)> spelled = [](const std::string &given)
    { return given; };

    // Says why the pattern has refused a user's text. Empty if it takes all that `spelled` gives.
    std::function<std::string(const std::string &)> fault = nullptr;
  };

  // A list of numbers in the spelling for its pattern.
  std::string list_text(const std::vector<double> &numbers);

  // A list of points, `x, y; x, y`. Reading one throws an InputError if it has another form.
  std::string points_text(const std::vector<std::array<double, 2>> &points);
  std::vector<std::array<double, 2>> parse_points(const std::string &text);

  // The place of `text` among `names`, whatever its letter case. Throws an InputError.
  std::size_t index_of(const std::string &text, const std::vector<std::string> &names);
}
