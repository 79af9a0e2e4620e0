#pragma once

#include "drift_diffusion/scharfetter_gummel.h"
#include "physics/holes.h"

#include <boltzsweep/base/linear.h>

namespace boltzsweep
{
  // The holes' finite volumes, on the vertices of a Network and in its units. The kinetic solver
  // has the same ones. A hole's Fermi level is Φ + ln p, and it flows down that.
  struct HoleNetwork
  {
    struct Link
    {
      // The holes' flux, and its derivatives. They climb what electrons fall.
      ScharfetterGummel flow(const Vector &potential, const Vector &holes) const
      {
        return {potential[from] - potential[to], holes[from], holes[to]};
      }

      unsigned int from, to;
      double conductance; // the factor of flow(): the diffusivity times the face over the length
    };

    // A vertex on a contact, which holds its holes.
    struct Port
    {
      unsigned int vertex, terminal;
      double density;
    };

    std::size_t size() const { return volumes.size(); }

    // The connected regions of p-type (`sign` −1) or of n-type vertices (+1) that no port touches.
    std::vector<std::vector<unsigned int>> floating_regions(int sign) const;

    // The vertex with the most `holes` in each floating p-type region.
    std::vector<unsigned int> wells(const Vector &holes) const;

    // How fast a hole leaves each vertex for its neighbours.
    Vector hopping_rates(const Vector &potential) const;

    // Whether the holes' Fermi level falls so little where their charge counts, that they may be
    // taken to answer a change of the potential at a fixed level. `screening` is the Network's.
    bool is_quiet(const Vector &potential, const Vector &holes, double screening) const;

    // The share of hopping_rates() with which a linearised balance holds each vertex's Fermi level.
    // Round-off would otherwise decide that of a well.
    static constexpr double tether = 1e-12;

    Recombination recombination;
    unsigned int n_terminals = 0;
    double extent = 0; // the device's shortest
    std::vector<Link> links;
    std::vector<Port> ports;

    // By vertex.
    Vector volumes;
    Vector doping;                   // the net density
    Vector squared_sizes;            // the volume over the sum of the faces over their lengths
    std::vector<bool> is_free;       // in the semiconductor, and on no contact
    std::vector<unsigned int> order; // for the HoppingSystem
  };
}
