#pragma once

#include <boltzsweep/base/linear.h>

#include <functional>

namespace boltzsweep
{
  // The momenta that hit a wall and fly one way along it, in thermal units. Each list has a number
  // for each of them, and the components have no sign.
  struct WallMomenta
  {
    const Vector &flux_weights; // the flux into the wall is the sum of these times f
    const Vector &maxwellian, &energies;
    const Vector &normal, &tangential;
  };

  // What a side of a plane does to the electrons where it has no contact. On entry, `forward` and
  // `backward` hold f of those that arrive at one place, flying along the side's axis and against
  // it. On return they hold f of those that leave, with the normal component reversed. So a mirror
  // changes nothing.
  //
  // The map must be linear, keep the flux, and leave the Maxwellian as it is. Several threads may
  // call it at once.
  using Wall = std::function<void(const WallMomenta &, double *forward, double *backward)>;
}
