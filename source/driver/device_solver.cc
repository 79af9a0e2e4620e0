#include <boltzsweep/driver/device_solver.h>

#include "base/together.h"
#include "driver/runs/checked_definition.h"
#include "driver/runs/computation.h"
#include "driver/runs/summary.h"
#include "output/terminal_columns.h"

#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/join.hpp>

namespace boltzsweep
{
  namespace
  {
    Status advance_once(Computation &computation)
    {
      if (computation.run->is_finished())
        return computation.status = Status::converged;
      computation.status = Status::not_converged; // should the step throw
      return computation.status = computation.setup.ranks.any(pending_interrupt() != 0)
                                      ? Status::interrupted
                                      : computation.run->advance();
    }

    Status status_of(const Computation &computation)
    {
      return computation.status == Status::converged && !computation.run->is_finished()
                 ? Status::not_converged
                 : computation.status;
    }

    Status conclude_once(Computation &computation, Log &log)
    {
      if (computation.is_concluded)
        return Status::converged;
      Run &run = *computation.run;
      if (run.has_result())
        run.calculation().review_velocities();
      if (run.is_finished())
        computation.status = run.estimate_errors();
      const Status status = status_of(computation);
      computation.is_concluded = status == Status::converged;
      run.calculation().review_result(status, run.has_confirmed_profiles());
      for (const std::string &warning : run.calculation().warnings().all())
        log.warn("Warning: " + warning);
      return status;
    }

    Status solve_whole(Computation &computation, Log &log)
    {
      while (!computation.run->is_finished() && advance_once(computation) == Status::converged)
        ;
      return conclude_once(computation, log);
    }
  }

  struct DeviceSolver::Implementation
  {
    Implementation(Statement given, Log *given_log)
        : statement(std::move(given)),
          ranks(statement.setup.ranks),
          own_log(ranks.rank() == 0 ? Log::Level::warnings : Log::Level::nothing),
          log(given_log != nullptr && ranks.rank() == 0 ? *given_log : own_log),
          first_setup(make_setup(statement))
    {
    }

    // The first mesh waits until it is needed, since the first solve may name other biases.
    Computation &present()
    {
      if (!computation)
        computation = std::make_unique<Computation>(first_setup, log);
      return *computation;
    }

    const Run &solved() const
    {
      if (!computation || !computation->run->has_result())
        throw std::logic_error("There is no result, since no solve has succeeded");
      return *computation->run;
    }

    unsigned int terminal(const std::string &name) const
    {
      if (!first_setup.is_device)
        throw InputError("Units", "terminals are addressed by name only in physical units");
      const std::vector<std::string> &names = first_setup.terminals;
      for (unsigned int k = 0; k < names.size(); ++k)
        if (folded(names[k]) == folded(name))
          return k;
      throw InputError("There is no terminal " + in_quotes(name) + ", but only " +
                       boost::join(names, ", "));
    }

    Statement with(const Biases &biases) const
    {
      if (first_setup.is_bias_sweep())
        throw InputError("Bias sweep/Voltages", "it must be empty if the biases are given in C++");
      if (!first_setup.is_steady())
        throw InputError("Time/Scheme", "it must be steady if the biases are given in C++");
      Statement changed = statement;
      for (const auto &[name, volts] : biases)
      {
        const unsigned int number = terminal(name);
        if (!std::isfinite(volts))
          throw InputError("The bias of " + in_quotes(name) + " is not a finite number");
        for (std::size_t k = 0; k < first_setup.contacts.size(); ++k)
          if (first_setup.contacts[k].terminal == number)
            changed.device->contacts[k].bias = volts;
      }
      return changed;
    }

    Status solve(const Biases &biases)
    {
      Statement changed = with(biases);
      const bool has_result = computation && computation->run->has_result();
      auto next = std::make_unique<Computation>(make_setup(changed), log,
                                                has_result ? computation.get() : nullptr);
      const Status status = solve_whole(*next, log);
      if (status == Status::converged || !has_result)
      {
        statement = std::move(changed);
        computation = std::move(next);
      }
      return status;
    }

    // All ranks throw together.
    template <typename Work>
    auto shared(const Work &work)
    {
      return all_or_abort(ranks, [&] { return work(*this); });
    }

    Statement statement; // with the biases of `computation`
    Communicator ranks;
    Log own_log;
    Log &log;
    Setup first_setup;
    std::unique_ptr<Computation> computation;
  };

  DeviceSolver::DeviceSolver(const DeviceDefinition &device, const Numerics &numerics, Log *log,
                             const Communicator &ranks)
      : implementation(all_or_abort(ranks,
                                    [&] {
                                      return std::make_unique<Implementation>(
                                          statement_of(device, numerics, ranks), log);
                                    }))
  {
  }

  DeviceSolver::DeviceSolver(const Configuration &configuration, Log *log,
                             const Communicator &ranks)
      : implementation(all_or_abort(
            ranks, [&]
            { return std::make_unique<Implementation>(statement_of(configuration, ranks), log); }))
  {
  }

  DeviceSolver::~DeviceSolver() = default;

  Computation &computation_of(const DeviceSolver &solver)
  {
    return solver.implementation->present();
  }

  Status DeviceSolver::solve()
  {
    return implementation->shared([](auto &self) { return solve_whole(self.present(), self.log); });
  }

  Status DeviceSolver::solve(const Biases &biases)
  {
    return implementation->shared([&](auto &self) { return self.solve(biases); });
  }

  Status DeviceSolver::advance()
  {
    return implementation->shared([](auto &self) { return advance_once(self.present()); });
  }

  bool DeviceSolver::is_finished() const
  {
    return implementation->computation && implementation->computation->run->is_finished();
  }

  Status DeviceSolver::conclude()
  {
    return implementation->shared([](auto &self)
                                  { return conclude_once(self.present(), self.log); });
  }

  // The columns of a line count the electrons that flow to the right.
  double DeviceSolver::current(const std::string &terminal) const
  {
    const unsigned int k = implementation->terminal(terminal);
    const Run &run = implementation->solved();
    const Record row = history_row(run.calculation(), run.progress().last);
    if (const Setup &setup = implementation->first_setup; setup.plane)
      return number_of(row, current_prefix + setup.terminals[k]);
    return k == 0 ? -number_of(row, "total_current_left") : number_of(row, "total_current_right");
  }

  double DeviceSolver::charge(const std::string &terminal) const
  {
    const unsigned int k = implementation->terminal(terminal);
    return implementation->solved().calculation().charges()[k];
  }

  std::vector<Record> DeviceSolver::profiles() const
  {
    return implementation->shared([](auto &self)
                                  { return self.solved().calculation().profiles(); });
  }

  PhaseSpaceMeans DeviceSolver::distribution() const
  {
    return implementation->shared([](auto &self)
                                  { return self.solved().calculation().distribution(); });
  }

  Record DeviceSolver::summary() const
  {
    return implementation->shared(
        [](auto &self)
        {
          const Computation &present = self.present();
          return summary_of(present.setup, *present.run, status_of(present));
        });
  }
}
