#pragma once

#include "general_family/discretization/momentum_space.h"
#include "physics/contact.h"

namespace boltzsweep::general
{
  // What a contact of unit density sends into the device along `axis`. It has one unknown, the
  // `response`, which is right when the device sends `outward_flux` back.
  //
  // An ohmic contact holds a multiple of exp(response p − e), whose mean velocity is the response
  // in any band, and that Maxwellian carries the contact's current. A Schottky contact that
  // reflects sends in (1 + response) M, which is its own emission and the electrons that it has
  // thermalised and turned back. The other contacts send in M, and do not respond.
  template <int dim>
  struct Injection
  {
    Injection(const MomentumSpace<dim> &momenta, unsigned int axis, const Contact &contact,
              double response);

    // The fastest drift that the momenta can hold.
    static double most_drift(const MomentumSpace<dim> &momenta);

    Vector inward;             // f in the quadrants that enter the device
    Vector inward_by_response; // its derivative
    double inward_flux = 0;
    double outward_flux = 0;
    double outward_flux_by_response = 0;
  };
}
