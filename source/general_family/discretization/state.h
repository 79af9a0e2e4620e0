#pragma once

#include "general_family/discretization/layout.h"

namespace boltzsweep::general
{
  // A process's share of the solution at one time.
  struct State
  {
    // What the states of one Problem have in common.
    struct Shape
    {
      Layout layout;
      std::size_t n_values, n_fluxes; // of a cell; no values if the states hold no f
    };

    const Shape *shape = nullptr;
    double time = 0;
    Vector f;        // by cell, quadrant, corner and momentum point; it may be left empty
    Vector unknowns; // see Parts; empty until the state is solved for
    Vector
        fluxes; // by cell and axis: the mean through the lower and the upper face, along the axis
    Vector displacement;  // at each terminal: the inward flux that stands for ∂t of the field
    double loss_flux = 0; // through the largest momentum, in all processes

    // Each of the rest is by vertex, is whole in every process, and is empty without its physics.
    Vector holes = {};
    Vector recombination = {}; // in the unit of a sweep's source
    Vector hole_inflows = {};  // by terminal, in the unit of the fluxes

    // These come from drift-diffusion. The potential among the unknowns is the one that drives the
    // electrons, and so lacks the first.
    Vector quantum = {};
    Vector surface_rates = {}; // by cell

    // The electrostatic potential that goes with one among the unknowns.
    Vector electrostatic(const double *potential) const;

    Parts<const double> parts() const { return shape->layout.parts(unknowns); }

    // Become a x + b y. Either may be this object.
    void combine(double a, const State &x, double b, const State &y);

    void serialize(Archive &archive, const std::string &group);
  };
}
