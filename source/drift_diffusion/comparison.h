#pragma once

#include <boltzsweep/output/record.h>
#include <boltzsweep/output/warning_list.h>

#include <optional>

namespace boltzsweep
{
  // Computes the drift-diffusion answer alongside a kinetic run, for `Output/Drift-diffusion`. If
  // its solver fails, its columns are empty and the run goes on.
  class DriftDiffusionComparison
  {
  public:
    virtual ~DriftDiffusionComparison() = default;

    // Solve for the steady state at a sweep's bias, or at the contacts' own at time zero.
    virtual void solve_steady(std::optional<double> bias) = 0;

    // Start a transient from the state without space charge.
    virtual void start_neutral() = 0;

    // Take a step to `time`, by BDF2 if `is_second_order`, and otherwise by Euler's scheme.
    virtual void step_to(double time, bool is_second_order) = 0;

    // The currents, as columns for the history and the summary.
    virtual Record totals() const = 0;

    // Add the drift-diffusion profiles to the rows of the kinetic ones.
    virtual void add_to(std::vector<Record> &profiles) const = 0;

    virtual void warn_if_failed(WarningList &warnings) const = 0;
    virtual void serialize(Archive &archive) = 0;
  };
}
