#include "general_family/discretization/injection.h"

namespace boltzsweep::general
{
  template <int dim>
  Injection<dim>::Injection(const MomentumSpace<dim> &momenta, const unsigned int axis,
                            const Contact &contact, const double response)
      : inward(momenta.size()),
        inward_by_response(momenta.size())
  {
    const double drift = contact.drifts() ? response : 0;
    const Vector &along = momenta.momenta[axis];
    const double per_side = 0.5 * momenta.n_quadrants;
    const double offset = 0.5 * drift * drift; // keeps the exponentials in range
    double density = 0;
    double mean_momentum = 0;
    for (std::size_t point = 0; point < momenta.size(); ++point)
    {
      const double weight = per_side * momenta.weights[point];
      const double in = std::exp(drift * along[point] - momenta.energies[point] - offset);
      const double out = std::exp(-drift * along[point] - momenta.energies[point] - offset);
      inward[point] = in;
      density += weight * (in + out);
      mean_momentum += weight * (in - out) * along[point];
      inward_flux += weight * momenta.speeds[axis][point] * in;
      outward_flux += weight * momenta.speeds[axis][point] * out;
      outward_flux_by_response -= weight * momenta.speeds[axis][point] * out * along[point];
    }
    mean_momentum /= density;
    inward_flux /= density;
    outward_flux /= density;
    outward_flux_by_response = outward_flux_by_response / density - mean_momentum * outward_flux;
    for (std::size_t point = 0; point < momenta.size(); ++point)
    {
      inward[point] /= density;
      inward_by_response[point] = (along[point] - mean_momentum) * inward[point];
    }
    if (contact.reflection == 0)
      return;
    inward_by_response = inward;
    for (double &value : inward)
      value *= 1 + response;
    outward_flux_by_response = inward_flux / contact.reflection;
    outward_flux = inward_flux + response * outward_flux_by_response;
    inward_flux *= 1 + response;
  }

  // A drifting Maxwellian peaks where the velocity equals the drift, and must have room beyond.
  template <int dim>
  double Injection<dim>::most_drift(const MomentumSpace<dim> &momenta)
  {
    const double energy = 0.5 * momenta.highest_energy;
    return momenta.band.momentum(energy) / momenta.band.mass(energy);
  }

  template struct Injection<1>;
  template struct Injection<2>;
}
