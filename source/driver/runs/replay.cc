#include "driver/runs/replay.h"

#include "calculation/compared_values.h"

#include <boltzsweep/base/interrupts.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    struct Trajectory
    {
      Status status = Status::converged;
      unsigned int order_of_accuracy = 0; // of the time scheme; only a repetition knows it
      Vector times;
      std::map<std::string, Vector> columns; // of the history, with a value for each time
      Answer at_end;
    };

    class Replayer
    {
    public:
      Replayer(const Setup &setup, const Family &family, const Solution &finished)
          : setup(setup),
            family(family),
            grid(finished.calculation->grid())
      {
        original.at_end = finished.calculation->answer();
        compared = compared_history(setup, original.at_end.current_floor,
                                    grid.x_nodes.back() - grid.x_nodes.front());
        original.times = finished.history.column("time");
        for (const auto &[name, floor] : compared)
          original.columns[name] = finished.history.column(name);
      }

      Trajectory repeat(const Vector &times, const SolverSettings &solver) const
      {
        const auto calculation = family.calculation(grid, solver, Family::Purpose::comparison);
        Trajectory result;
        result.times = times;
        if (setup.time.start == Start::steady_state)
          result.status = calculation->solve_steady(std::nullopt).status;
        result.order_of_accuracy = calculation->begin_steps().order_of_accuracy;
        // BDF2 starts in another way under error control.
        const auto estimate = setup.time.tolerance ? ErrorEstimate::wanted : ErrorEstimate::skipped;
        for (std::size_t k = 0; k < times.size() && result.status == Status::converged; ++k)
        {
          if (k > 0)
            result.status = setup.ranks.any(pending_interrupt() != 0)
                                ? Status::interrupted
                                : calculation->try_step(times[k], estimate).report.status;
          if (k > 0 && result.status == Status::converged)
            calculation->accept_step();
          Record row = calculation->totals({});
          append(row, calculation->terminal_columns());
          for (const auto &[name, floor] : compared)
            result.columns[name].push_back(number_of(row, name));
        }
        result.at_end = calculation->answer();
        return result;
      }

      // The largest difference at the times that both have, relative to the reference's largest
      // value.
      double distance_in_history(const Trajectory &one, const Trajectory &reference) const
      {
        double distance = 0;
        for (const auto &[name, floor] : compared)
        {
          const Vector &exact = reference.columns.at(name);
          const double scale =
              std::max(largest_magnitude(Vector(exact.begin() + 1, exact.end())), floor);
          for (std::size_t k = 1; k < one.times.size(); ++k)
          {
            const auto same =
                std::lower_bound(reference.times.begin(), reference.times.end(), one.times[k]);
            if (*same == one.times[k]) // fmax passes over a column that is missing
              distance = std::fmax(distance, std::abs(one.columns.at(name)[k] -
                                                      exact[same - reference.times.begin()]) /
                                                 scale);
          }
        }
        return distance;
      }

      double distance_at_end(const Trajectory &one, const Trajectory &reference) const
      {
        return std::max(profile_distance(one.at_end, reference.at_end),
                        setup.model.is_periodic() ? 0
                                                  : current_distance(one.at_end, reference.at_end));
      }

      Trajectory original;

    private:
      const Setup &setup;
      const Family &family;
      Grid grid;
      std::vector<std::pair<std::string, double>> compared;
    };

    Vector with_halved_steps(const Vector &times)
    {
      Vector more = {times.front()};
      for (std::size_t k = 1; k < times.size(); ++k)
        more.insert(more.end(), {0.5 * (times[k - 1] + times[k]), times[k]});
      return more;
    }

    Vector with_doubled_steps(const Vector &times)
    {
      Vector fewer;
      for (std::size_t k = 0; k + 1 < times.size(); k += 2)
        fewer.push_back(times[k]);
      fewer.push_back(times.back());
      return fewer;
    }

    // Richardson's estimate: if the error grows as a power of the step, the difference between two
    // runs gives the error of each. Doubled steps are cheaper, but a few steps doubled are too few.
    Status estimate_steps(const Replayer &replayer, const Trajectory &run,
                          const SolverSettings &solver, TransientErrors &errors)
    {
      constexpr std::size_t few_steps = 8;
      const bool halves = run.times.size() <= few_steps + 1;
      const Trajectory other = replayer.repeat(
          halves ? with_halved_steps(run.times) : with_doubled_steps(run.times), solver);
      if (other.status != Status::converged)
        return other.status;

      Assert(other.order_of_accuracy > 0,
             dealii::ExcMessage("A scheme is at least of first order."));
      const double growth = std::exp2(other.order_of_accuracy);
      const double share = (halves ? growth : 1) / (growth - 1);
      const Trajectory &coarse = halves ? run : other;
      const Trajectory &fine = halves ? other : run;
      errors.of_steps_in_history = share * replayer.distance_in_history(coarse, fine);
      errors.of_steps_at_end = share * replayer.distance_at_end(coarse, fine);
      return other.status;
    }
  }

  bool estimates_error_of_steps(const Setup &setup)
  {
    return !setup.time.tolerance && setup.time.estimates_error;
  }

  std::optional<TransientErrors> estimate_by_replay(const Setup &setup, const Family &family,
                                                    const Solution &finished)
  {
    TransientErrors errors;
    const bool trusts_solver = finished.calculation->bounds_solver_error();
    if (trusts_solver && !estimates_error_of_steps(setup))
      return errors;

    const Replayer replayer(setup, family, finished);
    const SolverSettings solver = trusts_solver ? setup.solver : reference_solver(setup);
    const Trajectory run =
        trusts_solver ? replayer.original : replayer.repeat(replayer.original.times, solver);
    Status status = run.status;
    if (status == Status::converged && !trusts_solver)
      errors.of_solver = {replayer.distance_in_history(replayer.original, run),
                          profile_distance(replayer.original.at_end, run.at_end)};
    if (status == Status::converged && estimates_error_of_steps(setup))
      status = estimate_steps(replayer, run, solver, errors);
    if (status == Status::interrupted)
      return std::nullopt;
    return errors;
  }
}
