#pragma once

#include <boltzsweep/input/expression.h>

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
}
