#pragma once

#include <functional>
#include <string>
#include <utility>

namespace boltzsweep
{
  class Expression;

  /// Where and when a Function is evaluated in two dimensions. In one, only `x`, `vx` and `t`
  /// count.
  struct PhasePoint
  {
    double x = 0;  ///< The position along the first axis.
    double y = 0;  ///< The position along the second axis.
    double vx = 0; ///< The velocity along the first axis.
    double vy = 0; ///< The velocity along the second axis.
    double t = 0;  ///< The time.
  };

  /// A given quantity of the model (a datum), such as the doping or a contact's potential, as a
  /// function of position, velocity and time. It ignores the arguments that it does not need.
  class Function
  {
  public:
    /// Anything that can be called with the arguments (x, v, t).
    using Callable = std::function<double(double, double, double)>;

    /// Whether a function varies in time; one that does not is evaluated only once.
    enum class Time
    {
      independent, ///< The same at all times.
      dependent    ///< May differ from step to step.
    };

    /// The function that has the same `value` everywhere and at all times.
    Function(const double value = 0)
        : callable([value](double, double, double) { return value; }),
          zero(value == 0)
    {
    }

    /// The function that `callable` computes. `time` says whether it depends on t.
    Function(Callable callable, const Time time) : callable(std::move(callable)), time(time) {}

    /// The function of two dimensions that `callable` computes. With the arguments (x, v, t) it
    /// gives its value at y = 0 and vy = 0.
    static Function in_plane(const std::function<double(const PhasePoint &)> &callable,
                             const Time time)
    {
      Function function(nullptr, time);
      function.of_plane = callable;
      return function;
    }

    /// The value at a point of either dimension.
    double at(const PhasePoint &point) const
    {
      return of_plane ? of_plane(point) : callable(point.x, point.vx, point.t);
    }

    /// The value at the position x, the velocity v and the time t.
    double operator()(const double x, const double v, const double t) const
    {
      return at({x, 0, v, 0, t});
    }

    /// Whether the value may change in time.
    bool depends_on_time() const { return time == Time::dependent; }

    /// Whether this is the constant zero.
    bool is_zero() const { return zero; }

  private:
    Callable callable;
    std::function<double(const PhasePoint &)> of_plane;
    Time time = Time::independent;
    bool zero = false;
  };

  /// The sign that a datum must have everywhere.
  enum class Sign
  {
    any,          ///< Any finite value is allowed.
    non_negative, ///< Zero or more.
    positive      ///< More than zero.
  };

  /// Whether `value` is admissible, which means that it is finite and has the required sign.
  bool is_admissible(double value, Sign sign);

  /// Throw an InputError: the value of `key` at `place` ("x = 0.1") is not admissible.
  [[noreturn]] void refuse_value(const std::string &key, double value, Sign sign,
                                 const std::string &place);

  /// The function that a user's expression in x, v, t and epsilon (or some of them) stands for.
  /// If y is among the expression's variables, vx and vy take the place of v. Evaluating the
  /// function throws an InputError, which says where, if the value is not admissible.
  Function checked_function(const std::string &key, const Expression &expression, Sign sign,
                            double epsilon = 0);
}
