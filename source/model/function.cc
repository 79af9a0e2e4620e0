#include <boltzsweep/model/function.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/expression.h>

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
    const Expression formula({"x", "v", "t", "epsilon"}, expression.text());
    const auto evaluate = [key, formula, sign, epsilon](double x, double v, double t)
    {
      const double value = formula({x, v, t, epsilon});
      if (is_admissible(value, sign))
        return value;
      std::string place;
      for (const auto &[name, coordinate] : {std::pair{"x", x}, {"v", v}, {"t", t}})
        if (formula.uses(name))
          place += (place.empty() ? "" : ", ") + (name + (" = " + short_text(coordinate, 6)));
      refuse_value(key, value, sign, place);
    };
    if (formula.uses("t"))
      return {evaluate, Function::Time::dependent};
    if (formula.uses("x") || formula.uses("v"))
      return {evaluate, Function::Time::independent};
    return evaluate(0, 0, 0);
  }
}
