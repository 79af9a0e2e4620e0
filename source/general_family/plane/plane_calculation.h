#pragma once

#include "general_family/adaptivity/plane_mesher.h"
#include "general_family/general_calculation.h"
#include "general_family/results/plane_electrons.h"

namespace boltzsweep::general
{
  // A problem in two dimensions. plane_calculation.cc adds guesses and checks to its
  // solves, and plane_results.cc reads its results. All processes get the same ones.
  class PlaneCalculation final : public GeneralCalculation<2>
  {
  public:
    // `mesher` and `curves` must outlive this object.
    PlaneCalculation(const Setup &setup, const Grid &grid, const SolverSettings &settings,
                     Family::Purpose purpose, PlaneMesher &mesher, VelocityCurves &curves);

    SolveReport solve_steady(std::optional<double> bias) override;

    bool shows_coarse_mesh() const override { return false; } // only the currents choose the mesh

    Answer answer() const override;
    Vector charges() const override;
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
    Limit drift_diffusion_guess(const std::optional<double> bias, const double time) const override
    {
      return mesher.guess.limit(problem, bias, time);
    }

    bool has_negative_layer() const;

    // The conventional current into the device at each terminal, with the displacement current.
    Vector currents(bool with_corrections = true) const;

    std::optional<PlaneMesher::Error> known_error() const;
    Vector flux_corrections() const override;

    const PlaneElectrons &electrons() const;

    PlaneMesher &mesher;
    bool is_corrected; // as has_corrected_results() says

    // What was last read of f, and the time of that state.
    mutable std::optional<PlaneElectrons> known_electrons;
    mutable double time_of_electrons = 0;
  };

  // For the log.
  std::string describe_plane_grid(const Setup &setup, const Grid &grid);
}
