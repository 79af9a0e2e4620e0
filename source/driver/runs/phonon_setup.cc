#include "driver/runs/phonon_setup.h"

#include "model/dopants.h"
#include "model/physical_constants.h"
#include "model/place_text.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  namespace
  {
    // Remembers the last fit, since neighbouring cells mostly have the same doping.
    class ImpurityFit
    {
    public:
      // The fit is made in the crystal `measured`, and holds for `actual`, at its own temperature.
      ImpurityFit(Scattering measured, Scattering actual, Function doping, Function mobility)
          : measured(std::move(measured)),
            actual(std::move(actual)),
            doping(std::move(doping)),
            mobility(std::move(mobility))
      {
      }

      Impurities operator()(const double x, const double y)
      {
        const std::pair wanted = {doping.at({x, y}), mobility.at({x, y})};
        if (wanted != last_wanted)
          last = actual.carried_over(measured.fitted(wanted.first, wanted.second), measured);
        last_wanted = wanted;
        return last;
      }

    private:
      Scattering measured, actual;
      Function doping, mobility;
      std::pair<double, double> last_wanted = {};
      Impurities last;
    };

    void check_given_mobility(const Device &device, const std::vector<PhasePoint> &places,
                              const double limit)
    {
      for (const PhasePoint &place : places)
        if (const double mobility = device.mobility.at(place); mobility > limit)
          throw InputError("Device/Mobility", "the value is " + short_text(mobility, 5) + " at " +
                                                  place_text(place, device.height.has_value()) +
                                                  ", but the phonons alone allow only " +
                                                  short_text(std::floor(limit), 7) +
                                                  " cm^2/Vs at " +
                                                  short_text(device.temperature, 5) + " K");
    }
  }

  void set_up_phonons(const DeviceDefinition &definition, const std::vector<PhasePoint> &places,
                      Device &device, Setup &setup)
  {
    const Function impurities = all_impurities(definition.doping, definition.acceptors);
    const PhononSettings &lattice = definition.material.phonons;
    lattice.check();
    const Scattering &scattering =
        setup.scattering.emplace(Crystal(definition.material, device.temperature));
    setup.units.names +=
        setup.plane ? "; energy: eV" : "; energy: eV; mean_energy: eV; electrons: cm⁻³/eV";
    if (!lattice.has_impurities)
    {
      if (definition.mobility)
        throw InputError("Device/Mobility", "it is met by fitting the impurities, which "
                                            "Phonons/Impurities switches off; leave it empty");
      setup.impurities = [](double, double) { return Impurities(); };
      device.mobility = scattering.mobility();
      return;
    }
    if (definition.mobility)
    {
      check_given_mobility(device, places, scattering.mobility());
      setup.impurities = ImpurityFit(scattering, scattering, impurities, device.mobility);
      return;
    }

    if (!lattice.is_silicon() || device.effective_mass != Device().effective_mass)
      setup.warnings["mobility"] =
          "The band or the phonons are not silicon's, but the impurities are fitted to silicon's "
          "measured mobility. Set Device/Mobility, or set Phonons/Impurities to false.";
    const Scattering measured(Crystal(definition.material, si::room_temperature));
    const auto scaled_silicon =
        [doping = impurities, limit = measured.mobility()](const double factor)
    {
      return Function::in_plane(
          [=](const PhasePoint &point)
          { return factor * std::min(measured_silicon_mobility(doping.at(point)), limit); },
          Function::Time::independent);
    };
    setup.impurities = ImpurityFit(measured, scattering, impurities, scaled_silicon(1));
    device.mobility = scaled_silicon(scattering.mobility() / measured.mobility());
  }
}
