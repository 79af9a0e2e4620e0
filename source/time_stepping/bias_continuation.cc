#include <boltzsweep/time_stepping/bias_continuation.h>

#include "solvers/error_estimate.h"
#include "solvers/packing.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/time_stepping/steady_state.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    constexpr Packing packing = {true, true, false, true};
  }

  BiasContinuation::BiasContinuation(ImplicitSolver &solver, const double built_in_potential)
      : solver(solver),
        built_in_potential(built_in_potential)
  {
  }

  void BiasContinuation::set_bias(const double bias)
  {
    const double left = solver.problem().left_potential();
    solver.problem().set_potentials(left, left + (bias + built_in_potential));
  }

  void BiasContinuation::record(const double bias, const Unknowns &unknowns)
  {
    packing.pack(unknowns, last);
    last_bias = bias;
    predictor.record(direction * bias, last);
  }

  SolveReport BiasContinuation::start_cold(const double bias, State &state)
  {
    set_bias(bias);
    const Unknowns guess = cold_start(solver, solver.problem().initial_state());
    SolveReport report = solve_steady_state(solver, guess, state);
    if (report.status == Status::converged)
    {
      predictor.clear();
      record(bias, state.unknowns);
    }
    return report;
  }

  SolveReport BiasContinuation::step_to(const double bias, State &state)
  {
    if (direction * (bias - last_bias) < 0)
    {
      direction = -direction;
      predictor.clear();
      predictor.record(direction * last_bias, last);
    }
    Unknowns guess(solver.problem().mesh());
    packing.unpack(last, guess);
    ErrorScales scales(solver.problem());
    scales.set(guess);
    Unknowns importance = scales.reciprocals();
    // The trace jumps where the field changes its sign, and hardly matters there.
    importance.trace.assign(importance.trace.size(), {});
    Vector weights, predicted;
    packing.pack(importance, weights);
    if (predictor.predict(direction * bias, weights, predicted))
    {
      packing.unpack(predicted, guess);
      if (std::any_of(guess.density.begin(), guess.density.end(),
                      [](const Linear &density) { return !(density.mean > 0); }))
        packing.unpack(last, guess);
    }

    set_bias(bias);
    SolveReport report = solve_steady_state(solver, guess, state, false);
    if (report.status == Status::converged)
      record(bias, state.unknowns);
    return report;
  }

  SolveReport BiasContinuation::solve(const double bias, State &state)
  {
    SolveReport total;
    std::optional<State> between;
    double increment = bias - last_bias;
    for (int n_failures = 0; !last.empty() && n_failures < 6;)
    {
      const bool is_last = std::abs(bias - last_bias) <= (1 + 1e-9) * std::abs(increment);
      if (!is_last && !between)
        between.emplace(solver.problem().mesh());
      total.append(is_last ? step_to(bias, state) : step_to(last_bias + increment, *between));
      if (total.status == Status::converged && !is_last)
        continue;
      if (!is_failure(total.status) || total.sweeps >= solver.settings().maximum_sweeps)
        return total;
      ++n_failures;
      increment /= 2;
      total.notes.push_back("The solve failed; halving the increment of the bias to " +
                            short_text(increment) + ".");
    }
    between.reset();
    total.append(start_cold(bias, state));
    return total;
  }

  void BiasContinuation::serialize(Archive &archive)
  {
    archive.exchange("continuation/unknowns", last);
    archive.exchange_number("continuation/bias", last_bias);
    archive.exchange_number("continuation/direction", direction);
    predictor.serialize(archive, "continuation/predictor");
  }
}
