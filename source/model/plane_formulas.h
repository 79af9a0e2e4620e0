#pragma once

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/expression.h>
#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  // Give a formula of one dimension the variables of two: y joins x, and vx and vy replace v.
  inline void extend_to_plane(Expression &formula)
  {
    std::vector<std::string> variables;
    for (const std::string &name : formula.variables())
      if (name == "x")
        variables.insert(variables.end(), {"x", "y"});
      else if (name == "v")
        variables.insert(variables.end(), {"vx", "vy"});
      else
        variables.push_back(name);
    formula = Expression(variables, formula.text());
  }

  // For a message.
  inline std::string place_text(const PhasePoint &point, const bool is_plane)
  {
    return "x = " + short_text(point.x, 6) + (is_plane ? ", y = " + short_text(point.y, 6) : "");
  }
}
