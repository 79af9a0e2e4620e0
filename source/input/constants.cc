#include "input/constants.h"

#include "input/formula_names.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/expression.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  namespace
  {
    using Definitions = std::map<std::string, std::string>;

    constexpr std::size_t maximum_constants = 1000;

    // The commas between a function's arguments do not end an item.
    std::vector<std::string> items_of(const std::string &list)
    {
      std::vector<std::string> items(1);
      int depth = 0;
      for (const char c : list)
      {
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        if (c == ',' && depth == 0)
          items.emplace_back();
        else
          items.back() += c;
      }
      if (trimmed(items.back()).empty())
        items.pop_back();
      return items;
    }

    Definitions definitions_in(const std::string &list)
    {
      Definitions definitions;
      for (const std::string &item : items_of(list))
      {
        const std::size_t equals = item.find('=');
        const std::string name = trimmed(item.substr(0, equals));
        if (equals == std::string::npos || !is_name(name))
          throw InputError(in_quotes(trimmed(item)) +
                           " is not of the form NAME=VALUE; write a list such as a=0.5, b=2");
        if (!definitions.emplace(name, trimmed(item.substr(equals + 1))).second)
          throw InputError(in_quotes(name) + " is defined twice");
      }
      return definitions;
    }

    // Without the brackets, a^2 would be negative for a = -1.
    std::string as_operand(const double value)
    {
      return "(" + exact_text(value) + ")";
    }

    // Finds each constant after those that it is computed from.
    struct Resolver
    {
      double value_of(const std::string &name)
      {
        if (values.count(name) > 0)
          return values.at(name);
        if (!begun.insert(name).second)
          throw InputError(in_quotes(name) + " is defined by itself");
        const std::string formula =
            replace_names(definitions.at(name),
                          [this](const FormulaName &other)
                          {
                            return other.is_called || definitions.count(other.text) == 0
                                       ? other.text
                                       : as_operand(value_of(other.text));
                          });
        try
        {
          const double value = evaluate_constant(formula);
          values.emplace(name, value);
          return value;
        }
        catch (const InputError &error)
        {
          throw InputError("the value of " + in_quotes(name) + ": " + error.what());
        }
      }

      const Definitions &definitions;
      std::map<std::string, double> values;
      std::set<std::string> begun;
    };
  }

  void Constants::define(const std::string &list)
  {
    Definitions all = definitions_in(list);
    all.insert(definitions.begin(), definitions.end());
    if (all.size() > maximum_constants)
      throw InputError("there are more than " + std::to_string(maximum_constants) + " constants");
    Resolver resolver = {all, {}, {}};
    for (const auto &definition : all)
      resolver.value_of(definition.first);
    values = std::move(resolver.values);
    definitions = std::move(all);
  }

  std::string Constants::text() const
  {
    std::string list;
    for (const auto &[name, formula] : definitions)
      list.append(list.empty() ? "" : ", ").append(name).append("=").append(formula);
    return list;
  }

  std::string Constants::inserted_into(const std::string &formula,
                                       const std::vector<std::string> &variables) const
  {
    return replace_names(
        formula,
        [&](const FormulaName &name)
        {
          if (name.is_called || values.count(name.text) == 0)
            return name.text;
          if (std::find(variables.begin(), variables.end(), name.text) != variables.end())
            throw InputError(in_quotes(name.text) + " is both a constant and a variable of this "
                                                    "formula; give the constant another name");
          return as_operand(values.at(name.text));
        });
  }
}
