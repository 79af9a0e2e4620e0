#pragma once

#include "general_family/general_calculation.h"
#include "general_family/plane/plane_guess.h"

namespace boltzsweep::general
{
  // A problem in two dimensions.
  class PlaneCalculation final : public GeneralCalculation<2>
  {
  public:
    // `guess` and `curves` must outlive this object.
    PlaneCalculation(const Setup &setup, const Grid &grid, const SolverSettings &settings,
                     Family::Purpose purpose, PlaneGuess &guess, VelocityCurves &curves);

    void review_initial_state() override {}
    bool shows_coarse_mesh() const override { return false; } // only the currents choose the mesh
    void review_result(Status /*status*/, bool /*profiles_are_confirmed*/) override {}

    Answer answer() const override;
    Record totals(const StepTrial &last) const override;
    Record exact_errors(double /*time*/) const override { return {}; }
    Record terminal_columns() const override { return {}; }
    Record mesh_columns() const override;
    std::vector<std::pair<std::string, double>> compared_columns() const override;
    Record drift_diffusion_columns() const override { return {}; }
    std::vector<Record> profiles() const override;
    Record errors_against(const Calculation & /*finer*/) const override { return {}; }
    std::string description() const override;

    void write_snapshot(double /*label*/) override {}
    void remove_later_snapshots() const override {}

  private:
    Outline drift_diffusion_guess(const std::optional<double> bias) const override
    {
      return guess.outline(problem, bias);
    }

    // The conventional current into the device at each terminal, with the displacement current.
    Vector currents() const;

    PlaneGuess &guess;
  };

  // For the log.
  std::string describe_plane_grid(const Setup &setup, const Grid &grid);
}
