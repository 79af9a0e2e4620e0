#pragma once

#include <boltzsweep/base/archive.h>
#include <boltzsweep/paper_family/distribution.h>

namespace boltzsweep
{
  /// The functions of x or of v from which one sweep rebuilds the whole distribution f. The solvers
  /// iterate on these, since they are far fewer numbers than f has.
  struct Unknowns
  {
    /// Make all values zero, with the sizes that `mesh` needs.
    explicit Unknowns(const Mesh &mesh)
        : density(mesh.n_x()),
          trace(mesh.n_x()),
          field(mesh.n_x()),
          inflow(mesh.n_v())
    {
    }

    Profile density; ///< The density ρ = ∫ f dv in each column.
    Profile trace;   ///< The upwind value of f on v = 0, through which the half-spaces couple.
    Vector field;    ///< The field E, which is constant in each column.
    Profile inflow;  ///< f where it enters: at the left end for v > 0, at the right for v < 0.
  };

  /// The solution at one time.
  struct State
  {
    /// Make all values zero, with the sizes that `mesh` needs.
    explicit State(const Mesh &mesh) : f(mesh), unknowns(mesh), face_flux(mesh.n_x() + 1) {}

    double time = 0;      ///< The time to which the state belongs.
    Distribution f;       ///< The distribution of the electrons.
    Unknowns unknowns;    ///< The density, trace, field and inflow that belong to f.
    Vector face_flux;     ///< The upwind flux of v f through each face: ε times the current.
    double loss_flux = 0; ///< The flux out of the mesh through ±v_max, on the same scale.

    /// The displacement current (ε β²/γ² ζ) ∂t E at the two ends, on the scale of `face_flux`.
    /// Adding it to the flux of the electrons gives the same total at both ends.
    std::array<double, 2> displacement_flux = {};

    /// Set f, the density, the field and the fluxes through the faces to a x + b y. These are the
    /// parts that the history of an implicit step and the estimate of its error need.
    void combine(double a, const State &x, double b, const State &y);

    /// Save or restore everything under the group `name`.
    void serialize(Archive &archive, const std::string &name);
  };
}
