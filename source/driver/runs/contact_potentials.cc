#include "driver/runs/contact_potentials.h"

#include "meshing/plane_faces.h"
#include "model/dopants.h"
#include "model/doping_limits.h"
#include "model/place_text.h"

#include <boltzsweep/input/text.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // Finds the point of a contact that is nearest to a given one. It keeps clear of the contact's
    // edges, where junctions often end.
    struct Projection
    {
      Projection(const Contact &contact, const Setup &setup)
          : axis(contact.axis),
            level(setup.plane ? setup.plane->ends[axis][contact.side]
                              : contact.side * setup.length),
            margin(setup.plane ? same_position * setup.plane->ends[1 - axis][1] : 0),
            from(contact.from + margin),
            to(contact.to - margin)
      {
      }

      PhasePoint operator()(const PhasePoint &point) const
      {
        return at(axis == 0 ? point.y : point.x);
      }

      PhasePoint at(const double along) const
      {
        return point_on(axis, level, std::clamp(along, from, to));
      }

      PhasePoint middle() const { return at(0.5 * (from + to)); }

      unsigned int axis;
      double level, margin, from, to;
    };

    // The electrons of neutral material in cm⁻³, which a doped contact injects.
    Function neutral_electrons(const DeviceDefinition &device, const Setup &setup)
    {
      if (!setup.holes)
        return device.doping;
      return Function::in_plane(
          [doping = net_doping(device.doping, device.acceptors), unit = setup.units.density,
           recombination = setup.holes->recombination](const PhasePoint &point)
          { return unit * recombination.neutral_density(doping.at(point) / unit); },
          Function::Time::independent);
    }

    // Its middle comes first.
    std::vector<PhasePoint> places_on(const Contact &contact, const Setup &setup)
    {
      constexpr unsigned int n_pieces = 1000;
      const Projection onto(contact, setup);
      std::vector<PhasePoint> places = {onto.middle()};
      if (const unsigned int along = 1 - contact.axis; setup.plane)
        for (const double position :
             positions_between(setup.plane->faces[along], setup.plane->ends[along][1], n_pieces))
          places.push_back(onto.at(position));
      return places;
    }

    // Throws an InputError unless the contact can inject its doping everywhere.
    bool has_uniform_doping(const Contact &contact, const Function &doping, const Setup &setup)
    {
      const std::vector<PhasePoint> places = places_on(contact, setup);
      const double in_middle = doping.at(places.front());
      bool is_uniform = true;
      for (const PhasePoint &place : places)
      {
        const double value = doping.at(place);
        if (!setup.holes && !is_admissible_doping(value))
          throw InputError("Device/Doping",
                           "the value is " + short_text(value) + " at " +
                               (setup.plane ? place_text(place, true) + " on " : "") +
                               "the contact " + in_quotes(contact.name) +
                               ", which injects its doping; there it " + doping_rule());
        is_uniform = is_uniform && value == in_middle;
      }
      return is_uniform;
    }

    void follow_doping(const Function &doping, const double thermal_voltage, const Projection &onto,
                       Contact &contact)
    {
      constexpr auto constant = Function::Time::independent;
      contact.density_factor = Function::in_plane(
          [doping, onto, in_middle = doping.at(onto.middle())](const PhasePoint &point)
          { return doping.at(onto(point)) / in_middle; },
          constant);
      contact.added_offset = Function::in_plane(
          [thermal_voltage, factor = contact.density_factor](const PhasePoint &point)
          { return thermal_voltage * std::log(factor.at(point)); },
          constant);
    }

    // In one dimension it is the doping at the first end that has any, whatever lies there.
    std::optional<double> reference_doping(const Function &doping, const Setup &setup)
    {
      for (const Contact &contact : setup.contacts)
        if (const double value = doping.at(Projection(contact, setup).middle());
            setup.plane ? contact.is_doped() : setup.holes || value >= lowest_doping)
          return value;
      if (std::all_of(setup.contacts.begin(), setup.contacts.end(), std::mem_fn(&Contact::is_gate)))
        throw InputError("Contact 1/Type", "no contact passes electrons; make one of them thermal, "
                                           "ohmic or Schottky");
      return std::nullopt;
    }

    // Empty for a doped contact.
    std::optional<double> barrier_of(const DeviceDefinition::Contact &contact,
                                     const double affinity, const double thermal_voltage)
    {
      const auto barrier = contact.work_function ? std::optional(*contact.work_function - affinity)
                                                 : contact.barrier;
      if (contact.type != ContactType::Schottky)
        return barrier;
      const std::string key =
          contact.section + (contact.work_function ? "/Work function" : "/Barrier");
      if (barrier < 0)
        throw InputError(key, "it lies below Device/Electron affinity, " + short_text(affinity) +
                                  " eV; a metal without a barrier is an ohmic contact");
      constexpr double highest = 200; // in kT; beyond it, squared densities underflow
      if (barrier > highest * thermal_voltage)
        throw InputError(key, "at this temperature the limit of the barrier is " +
                                  short_text(highest * thermal_voltage) + " eV");
      return barrier;
    }

    void set_emission(const DeviceDefinition::Contact &given, const double highest,
                      Contact &contact)
    {
      constexpr double rounding = 1.005; // of the three digits that the message gives
      contact.richardson_constant = std::min(given.richardson_constant.value_or(highest), highest);
      contact.reflection = 1 - contact.richardson_constant / highest;
      if (given.richardson_constant > rounding * highest)
        throw InputError(given.section + "/Richardson constant",
                         "Device/Band states and Effective mass allow at most " +
                             short_text(highest) + " A/(cm^2 K^2)");
    }
  }

  // The potential is zero where a band in equilibrium holds the electrons of the first doped
  // contact, or else at the band's edge. A contact's potential then follows from the density that
  // it injects, so that no bias gives no current.
  void set_contact_potentials(const DeviceDefinition &device, Setup &setup)
  {
    const std::vector<DeviceDefinition::Contact> &given = device.contacts;
    const Crystal crystal(device.material, device.temperature);
    const double thermal_voltage = crystal.thermal_voltage, band_states = crystal.band_states;
    const Function electrons = neutral_electrons(device, setup);
    const double reference = reference_doping(electrons, setup).value_or(band_states);
    const double band_edge = thermal_voltage * std::log(band_states / reference);
    setup.bands = {{"band_edge", band_edge},
                   {"band_states", band_states},
                   {"thermal_voltage", thermal_voltage}};
    if (setup.holes)
      append(setup.bands,
             {{"band_gap", crystal.band_gap}, {"intrinsic_density", crystal.intrinsic_density}});
    for (std::size_t k = 0; k < given.size(); ++k)
    {
      Contact &contact = setup.contacts[k];
      const std::optional<double> barrier =
          barrier_of(given[k], crystal.electron_affinity, thermal_voltage);
      if (contact.is_gate())
      {
        contact.offset = band_edge - *barrier;
        continue;
      }
      if (contact.is_schottky())
        set_emission(given[k], crystal.richardson_constant, contact);
      const Projection onto(contact, setup);
      if (!barrier && !has_uniform_doping(contact, electrons, setup))
        follow_doping(electrons, thermal_voltage, onto, contact);
      const double density = barrier ? band_states * std::exp(-*barrier / thermal_voltage)
                                     : electrons.at(onto.middle());
      contact.offset = thermal_voltage * std::log(density / reference);
      const std::vector<PhasePoint> places = places_on(contact, setup);
      contact.is_p_type = setup.holes && !barrier &&
                          std::all_of(places.begin(), places.end(),
                                      [&](const PhasePoint &place)
                                      { return electrons.at(place) < crystal.intrinsic_density; });
      contact.density = density / setup.units.density;
      setup.highest_density = std::max(setup.highest_density, contact.density);
    }
    setup.built_in_potential = setup.contacts[1].offset - setup.contacts[0].offset;
  }
}
