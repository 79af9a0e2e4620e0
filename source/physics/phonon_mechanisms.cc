#include "physics/phonon_mechanisms.h"

#include "model/physical_constants.h"

namespace boltzsweep
{
  Mechanisms acoustic_phonons(const Crystal &crystal)
  {
    const double potential = crystal.lattice.acoustic_potential * si::elementary_charge;
    const double speed = crystal.lattice.sound_speed * si::centimetre;
    const double coupling = 2 * M_PI * crystal.thermal_energy * potential * potential /
                            (si::reduced_planck_constant * crystal.mass_density * speed * speed);
    return {{0, [coupling](double) { return coupling; }}};
  }

  Mechanisms intervalley_phonons(const Crystal &crystal)
  {
    const PhononSettings &lattice = crystal.lattice;
    Mechanisms mechanisms;
    for (std::size_t k = 0; k < lattice.energies.size(); ++k)
    {
      const double quantum = 1e-3 * lattice.energies[k] * si::elementary_charge;
      const double potential = lattice.couplings[k] * si::elementary_charge / si::centimetre;
      const double occupation = 1 / std::expm1(quantum / crystal.thermal_energy);
      const double coupling = (occupation + 1) * M_PI * lattice.valleys[k] *
                              si::reduced_planck_constant * potential * potential /
                              (crystal.mass_density * quantum);
      mechanisms.push_back({quantum, [coupling](double) { return coupling; }});
    }
    return mechanisms;
  }
}
