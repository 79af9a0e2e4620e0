#pragma once

#include <boltzsweep/model/contact.h>
#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  // A stretch of the boundary with a given potential, in the units of the Model.
  struct Contact
  {
    bool is_doped() const { return injects_doping(type); }
    bool is_gate() const { return type == ContactType::gate; }
    bool is_schottky() const { return type == ContactType::Schottky; }

    // Whether its Maxwellian moves with the current. On p-type material the holes carry that.
    bool drifts() const { return type == ContactType::ohmic && !is_p_type; }

    std::string name;
    ContactType type = ContactType::thermal;
    Function bias;          // of t; in scaled units also of y
    double offset = 0;      // its potential at no bias, in its middle
    double density = 0;     // of the Maxwellian that it injects, in its middle
    bool is_p_type = false; // it is a doped contact, and lies wholly on such material

    unsigned int terminal = 0;       // contacts that share a name have the same one
    unsigned int axis = 0, side = 0; // it lies at the lower (0) or upper end of that axis
    double from = 0, to = 0;         // along the other axis, in two dimensions

    // Where the doping varies along a contact, these functions of x and y change the two above.
    Function density_factor = 1., added_offset = 0.;

    // Of a Schottky contact: the share of the arriving electrons that it sends back, and the
    // constant in A/cm²K² that follows from that.
    double reflection = 0, richardson_constant = 0;
  };
}
