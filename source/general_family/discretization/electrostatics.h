#pragma once

#include "general_family/discretization/poisson.h"

namespace boltzsweep::general
{
  // The charges of a device on a mesh, and the potential Φ that they and the contacts make:
  //
  //     div(permittivity ∇Φ) = screening (ζ ρ − holes − doping − fixed charges).
  //
  // Nothing else in the kinetic solver knows what the right side holds beside the electrons.
  template <int dim>
  class Electrostatics
  {
  public:
    // Both arguments must outlive this object.
    Electrostatics(const Setup &setup, const SpaceMesh<dim> &space);

    // The right side for this density of electrons at each place, as Poisson's loads. The `holes`
    // are by vertex, or empty. Without contacts there is a solution only if there is no net charge,
    // so the mean is taken off, and `more_mass` counts as part of that.
    Vector loads(const double *density, const Vector &holes = {}, double more_mass = 0) const;

    // The derivative of the right side by the density.
    double by_density() const { return screening * setup.model.zeta; }

    // Find the potential at the free vertices.
    void solve(const double *density, double *potential, const Vector &holes = {}) const
    {
      poisson.solve(loads(density, holes), potential);
    }

    // The same for a change of the potential, from that of the density and that at the contacts.
    void solve_change(Vector density, double *potential) const;

    // Give the contacts' vertices their potentials at `time`. A bias sweep's `bias` takes the place
    // of its terminal's own.
    void set_contact_potentials(double time, std::optional<double> bias, double *potential) const;

    Poisson<dim> poisson;
    double screening;
    Vector doping; // at each place

  private:
    const Setup &setup;
    const SpaceMesh<dim> &space;
    Vector fixed;
  };

  // The density of a setup's fixed charges at a point, in the unit of its model's doping.
  double fixed_density(const Setup &setup, const PhasePoint &point);

  // Their integrals in the order of Poisson's loads, with those on the interfaces.
  template <int dim>
  Vector fixed_loads(const Setup &setup, const SpaceMesh<dim> &space);
}
