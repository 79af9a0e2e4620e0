#pragma once

#include "drift_diffusion/comparison.h"
#include "general_family/general_calculation.h"

namespace boltzsweep::general
{
  // A device in one dimension. line_calculation.cc adds drift-diffusion to its solves, and
  // line_results.cc reads its results.
  class LineCalculation final : public GeneralCalculation<1>
  {
  public:
    // `curves` must outlive this object.
    LineCalculation(const Setup &setup, const Grid &grid, const SolverSettings &settings,
                    Family::Purpose purpose, VelocityCurves &curves);

    SolveReport solve_steady(std::optional<double> bias) override;

    void review_initial_state() override;
    void review_steady_state(const SolveReport &report) override;
    void review_step(const SolveReport &report, double length) override;
    bool shows_coarse_mesh() const override;
    void review_result(Status status, bool profiles_are_confirmed) override;

    Answer answer() const override;
    Record totals(const StepTrial &last) const override;
    Record exact_errors(double /*time*/) const override { return {}; }
    Record terminal_columns() const override;
    Record mesh_columns() const override;
    std::vector<std::pair<std::string, double>> compared_columns() const override;
    Record drift_diffusion_columns() const override;
    std::vector<Record> profiles() const override;
    Record errors_against(const Calculation &finer) const override;
    std::string description() const override;

    void write_snapshot(double label) override;
    void remove_later_snapshots() const override;
    void serialize_state(Archive &archive) override;

  private:
    Outline drift_diffusion_guess(std::optional<double> bias) const override;
    void replace_drowned_fluxes();

    DeviceDriftDiffusion guess_equations;
    std::optional<DriftDiffusionComparison> drift_diffusion;
  };

  // For the log.
  std::string describe_grid(const Setup &setup, const Grid &grid);
}
