#pragma once

#include "general_family/general_calculation.h"
#include "general_family/line/line_drift_diffusion.h"

namespace boltzsweep::general
{
  // A device in one dimension. line_calculation.cc adds guesses and checks to its solves, and
  // line_results.cc reads its results.
  class LineCalculation final : public GeneralCalculation<1>
  {
  public:
    // `curves` must outlive this object.
    LineCalculation(const Setup &setup, const Grid &grid, const SolverSettings &settings,
                    Family::Purpose purpose, VelocityCurves &curves);

    bool shows_coarse_mesh() const override;

    Answer answer() const override;
    Record totals(const StepTrial &last) const override;
    Record exact_errors(double /*time*/) const override { return {}; }
    Record terminal_columns() const override;
    Record mesh_columns() const override;
    Record errors_against(const Calculation &finer) const override;
    std::string description() const override;

    void write_snapshot(double label) override;
    void remove_later_snapshots() const override;

  private:
    void inspect_result(Status status, bool profiles_are_confirmed) override;
    std::vector<Record> kinetic_profiles() const override;
    Limit drift_diffusion_guess(std::optional<double> bias, double time) const override;

    // Those of the carriers at the two ends, which are positive if electrons flow to the right.
    Vector currents() const;

    LineDriftDiffusion guess_equations;
  };

  // For the log.
  std::string describe_line_grid(const Setup &setup, const Grid &grid);
}
