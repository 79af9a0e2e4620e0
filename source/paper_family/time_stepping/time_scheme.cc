#include <boltzsweep/paper_family/time_scheme.h>

#include "algorithms/bdf2.h"
#include "algorithms/scheme_names.h"
#include "base/registry.h"
#include "paper_family/time_stepping/paper_system.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/time_stepping/time_settings.h>

namespace boltzsweep
{
  namespace
  {
    ErrorEstimate wish_for(const bool estimates_error)
    {
      return estimates_error ? ErrorEstimate::wanted : ErrorEstimate::skipped;
    }

    StepAttempt attempt_from(const Scheme<State>::Step &step)
    {
      return {step.report, step.rate, step.error != nullptr ? &step.error->f : nullptr, step.error};
    }

    // One of the schemes in algorithms/, applied to the paper's model.
    template <typename GeneralScheme>
    class AppliedScheme final : public TimeScheme
    {
    public:
      explicit AppliedScheme(ImplicitSolver &solver) : system(solver), scheme(system) {}

      StepAttempt attempt(const State &current, const double time, const bool estimates_error,
                          State &next) override
      {
        return attempt_from(scheme.attempt(current, time, wish_for(estimates_error), next));
      }

      void accept(State &current, State &next) override { scheme.accept(current, next); }

      unsigned int order_of_accuracy() const override { return scheme.order_of_accuracy(); }
      bool can_estimate_error() const override { return scheme.can_estimate_error(); }

      void serialize(Archive &archive) override { scheme.serialize(archive); }

    private:
      PaperSystem system;
      GeneralScheme scheme;
    };

    Registry<TimeSchemeFactory> &schemes()
    {
      static Registry<TimeSchemeFactory> all = {
          {"Euler", make_euler}, {"BDF2", make_bdf2}, {"SDIRK2", make_sdirk2}};
      return all;
    }
  }

  void register_time_scheme(const std::string &name, TimeSchemeFactory factory)
  {
    if (const TimeSettings named = {name, 1, {}, {}}; named.is_automatic() || named.is_steady())
      throw std::invalid_argument("The name " + name + " has a meaning already");
    schemes().add(name, std::move(factory));
    scheme_names().push_back(name);
  }

  std::vector<std::string> time_scheme_names()
  {
    return scheme_names();
  }

  std::unique_ptr<TimeScheme> make_time_scheme(const std::string &name, ImplicitSolver &solver)
  {
    if (const TimeSchemeFactory *make =
            schemes().find(TimeSettings{name, 1, {}, {}}.resolved().scheme))
      return (*make)(solver);
    throw InputError("Time/Scheme", "there is none named " + name);
  }

  std::unique_ptr<TimeScheme> make_euler(ImplicitSolver &solver)
  {
    return std::make_unique<AppliedScheme<Euler<State>>>(solver);
  }

  std::unique_ptr<TimeScheme> make_bdf2(ImplicitSolver &solver)
  {
    return std::make_unique<AppliedScheme<Bdf2<State>>>(solver);
  }

  std::unique_ptr<TimeScheme> make_sdirk2(ImplicitSolver &solver)
  {
    return std::make_unique<AppliedScheme<Sdirk2<State>>>(solver);
  }

  StepAttempt attempt_sdirk2(ImplicitSolver &solver, const State &current, const double time,
                             const bool estimates_error, State &work, State &next)
  {
    PaperSystem system(solver);
    return attempt_from(
        Sdirk2<State>::step(system, current, time, wish_for(estimates_error), work, next));
  }
}
