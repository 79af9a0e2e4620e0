#pragma once

#include "general_family/adaptivity/plane_features.h"
#include "general_family/plane/plane_guess.h"

namespace boltzsweep::general
{
  // The currents and then the charges of all terminals, each over the scale of its kind.
  Vector relative_results(const Setup &setup, const Vector &currents, double current_scale,
                          const Vector &charges, double scale_of_charges);

  // Whether drift-diffusion's error on the mesh is taken off the terminals' results near
  // equilibrium. Below its threshold, a doped body's current is so sensitive that a percent would
  // otherwise take five times the cells. That error is nearly all drift-diffusion's own.
  inline bool has_corrected_results(const Setup &setup)
  {
    return (setup.holes || setup.has_held_fields()) && setup.is_steady() &&
           has_open_count(setup, 0) && has_open_count(setup, 1);
  }

  // Chooses the lines of a plane's mesh. Drift-diffusion has the same Poisson equation as the
  // kinetic model, and in the limit of frequent collisions the same fluxes. So it shares much of
  // that model's error, and can find it for the price of a few sweeps.
  class PlaneMesher
  {
  public:
    // Drift-diffusion's error on one mesh, by the axis that causes it.
    struct Error
    {
      std::array<Vector, 2> of_results; // signed, as in relative_results()
      std::array<Vector, 2> by_layer;   // the size of each column's and each row's part

      // If the results are corrected, the two above are only what that leaves. This is what it
      // takes off the currents, relative to the largest, and off the charges, in their unit.
      Vector of_currents = {}, of_charges = {};
    };

    // `setup` and `curves` must outlive this object.
    PlaneMesher(const Setup &setup, VelocityCurves &curves);

    // Nodes that serve the steady states at all these biases.
    PlaneNodes nodes_for(const std::vector<std::optional<double>> &biases);

    // These are empty if the mesh is too large, or if drift-diffusion fails.
    std::optional<Error> error_on(const PlaneNodes &nodes, std::optional<double> bias);

    // By how much the relative_results() on the `other` mesh exceed those on `nodes`.
    std::optional<Vector> difference(const PlaneNodes &nodes, const PlaneNodes &other,
                                     std::optional<double> bias);

  private:
    struct Known
    {
      PlaneNodes nodes;
      std::optional<double> bias;
      Error error;
    };

    PlaneNodes nodes_from(const Features &features) const;
    bool refine(const std::array<Vector, 2> &by_layer, Features &features, PlaneNodes &nodes) const;
    void split_off_correction(const SolvedLimit &own, const std::array<SolvedLimit, 2> &finer,
                              std::optional<double> bias, double share, Error &error) const;
    bool has_resolved_current(const SolvedLimit &limit, std::optional<double> bias) const;
    Vector results_of(const SolvedLimit &limit, const SolvedLimit &measure,
                      std::optional<double> bias) const;

    const Setup &setup;
    double tolerance; // for which the meshes are designed; a tighter one scales them down
    std::array<std::optional<Vector>, 2> keyed;
    std::array<bool, 2> is_mirrored = {};
    Features of_data;
    std::deque<Known> recent; // the newest first

  public:
    PlaneGuess guess;
  };
}
