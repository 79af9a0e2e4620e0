#pragma once

#include "general_family/general_calculation.h"
#include "general_family/plane/plane_guess.h"
#include "general_family/results/plane_electrons.h"

namespace boltzsweep::general
{
  // A problem in two dimensions. plane_calculation.cc adds guesses and checks to its
  // solves, and plane_results.cc reads its results. All processes get the same ones.
  class PlaneCalculation final : public GeneralCalculation<2>
  {
  public:
    // `guess` and `curves` must outlive this object.
    PlaneCalculation(const Setup &setup, const Grid &grid, const SolverSettings &settings,
                     Family::Purpose purpose, PlaneGuess &guess, VelocityCurves &curves);

    SolveReport solve_steady(std::optional<double> bias) override;

    bool shows_coarse_mesh() const override { return false; } // only the currents choose the mesh

    Answer answer() const override;
    Record totals(const StepTrial &last) const override;
    Record exact_errors(double time) const override;
    Record terminal_columns() const override { return {}; }
    Record mesh_columns() const override;
    Record errors_against(const Calculation &finer) const override;
    std::string description() const override;

    void write_snapshot(double label) override;
    void remove_later_snapshots() const override;

  private:
    void inspect_result(Status status, bool profiles_are_confirmed) override;
    std::vector<Record> kinetic_profiles() const override;
    void serialize_kinetic_state(Archive &archive) override;
    Limit drift_diffusion_guess(const std::optional<double> bias) const override
    {
      return guess.limit(problem, bias);
    }

    bool has_negative_layer() const;

    // The conventional current into the device at each terminal, with the displacement current.
    Vector currents() const;

    const PlaneElectrons &electrons() const;

    PlaneGuess &guess;

    // What was last read of f, and the time of that state.
    mutable std::optional<PlaneElectrons> known_electrons;
    mutable double time_of_electrons = 0;
  };

  // For the log.
  std::string describe_plane_grid(const Setup &setup, const Grid &grid);
}
