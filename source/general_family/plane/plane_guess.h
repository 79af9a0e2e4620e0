#pragma once

#include "general_family/adaptivity/plane_nodes.h"
#include "general_family/adaptivity/volume_error.h"
#include "general_family/iteration/system.h"

#include <deque>
#include <map>

namespace boltzsweep::general
{
  // The drift-diffusion solutions from which the solves of a plane start, and by which its meshes
  // are chosen. Each is first found on one coarse trial mesh. A `bias` is a sweep's; without one,
  // the contacts have their own at time zero.
  class PlaneGuess
  {
  public:
    // `setup` and `curves` must outlive this object. `nodes` are thinned if they are many.
    PlaneGuess(const Setup &setup, PlaneNodes nodes, VelocityCurves &curves);

    // On the trial mesh. Its currents are empty if it is only the neutral state.
    SolvedLimit trial(std::optional<double> bias);

    // Those currents, which are kept for all biases.
    const Vector &currents(double bias);

    // The steady state on any mesh, if it can be found.
    std::optional<SolvedLimit> on(const PlaneNodes &nodes, std::optional<double> bias);

    // The same on a mesh that is a little finer than that of `coarse`, and only to three digits.
    std::optional<SolvedLimit> refined(const SolvedLimit &coarse, const PlaneNodes &nodes,
                                       std::optional<double> bias) const;

    // A `time` above zero asks for the steady state of the biases at that time.
    Limit limit(const Problem<2> &problem, std::optional<double> bias, double time);

  private:
    std::shared_ptr<const PlaneDriftDiffusion> equations_on(const PlaneNodes &nodes) const;

    const Setup &setup;
    VelocityCurves &curves;
    std::shared_ptr<const PlaneDriftDiffusion> trial_equations;
    std::map<std::optional<double>, PlaneDriftDiffusion::Solution> trials;
    std::map<double, Vector> known_currents;
    std::deque<std::pair<std::optional<double>, SolvedLimit>> recent; // of on(), the newest first
    std::optional<SolvedLimit> in_time;                               // the last for a time
  };
}
