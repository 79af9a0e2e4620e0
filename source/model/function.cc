#include <boltzsweep/model/function.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/expression.h>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  bool is_admissible(const double value, const Sign sign)
  {
    return std::isfinite(value) &&
           (sign == Sign::any || value > 0 || (sign == Sign::non_negative && value == 0));
  }

  void refuse_value(const std::string &key, const double value, const Sign sign,
                    const std::string &place)
  {
    const std::string where = place.empty() ? "" : " at " + place;
    if (!std::isfinite(value))
      throw InputError(key, "the value is not a finite number" + where);
    throw InputError(key, "the value is " + short_text(value) + where + ", but must " +
                              (sign == Sign::positive ? "be positive" : "not be negative"));
  }

  Function checked_function(const std::string &key, const Expression &expression, const Sign sign,
                            const double epsilon)
  {
    const std::vector<std::string> &variables = expression.variables();
    const bool is_plane = std::find(variables.begin(), variables.end(), "y") != variables.end();
    const Expression formula({"x", "y", is_plane ? "vx" : "v", "vy", "t", "epsilon"},
                             expression.text());
    const auto evaluate = [key, formula, sign, epsilon](const PhasePoint &point)
    {
      const double value = formula({point.x, point.y, point.vx, point.vy, point.t, epsilon});
      if (is_admissible(value, sign))
        return value;
      std::string place;
      auto name = formula.variables().begin();
      for (const double coordinate : {point.x, point.y, point.vx, point.vy, point.t})
        if (const std::string &own = *name++; formula.uses(own))
          place += (place.empty() ? "" : ", ") + own + " = " + short_text(coordinate, 6);
      refuse_value(key, value, sign, place);
    };
    if (formula.uses("t"))
      return Function::in_plane(evaluate, Function::Time::dependent);
    for (const char *name : {"x", "y", "v", "vx", "vy"})
      if (formula.uses(name))
        return Function::in_plane(evaluate, Function::Time::independent);
    return evaluate({});
  }
}
