#include "driver/runs/device_setup.h"

#include "driver/runs/carrier_setup.h"
#include "driver/runs/contact_layout.h"
#include "driver/runs/contact_potentials.h"
#include "driver/runs/phonon_setup.h"
#include "driver/runs/plane_setup.h"
#include "input/table_keys.h"
#include "meshing/nodes.h"
#include "model/dopants.h"
#include "model/doping_limits.h"
#include "model/place_text.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/meshing/grading.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    constexpr double highest_bias = 1e4; // V
    constexpr int n_times_sampled = 10000;
    constexpr unsigned int n_places_sampled = 20000;

    void sort_and_merge(Vector &values)
    {
      std::stable_sort(values.begin(), values.end()); // which merges sorted runs quickly
      values.erase(std::unique(values.begin(), values.end()), values.end());
    }

    void needs_more_than_paper(const std::string &key, Setup &setup)
    {
      if (setup.beyond_paper.empty())
        setup.beyond_paper = key;
    }

    // Times that show the course of the biases.
    Vector times_for_biases(const DeviceDefinition &definition, const Setup &setup)
    {
      const bool varies = std::any_of(definition.contacts.begin(), definition.contacts.end(),
                                      [](const DeviceDefinition::Contact &contact)
                                      { return contact.bias && contact.bias->depends_on_time(); });
      return uniform_nodes(0, setup.time.final_time, varies ? n_times_sampled : 1);
    }

    void limit_biases(const DeviceDefinition &definition, const Vector &times)
    {
      for (const DeviceDefinition::Contact &contact : definition.contacts)
        for (const double time : times)
          if (contact.bias && std::abs((*contact.bias)(0, 0, time)) > highest_bias)
            throw InputError(contact.section + "/Bias",
                             "the limit is " + exact_text(highest_bias) + " V");
    }

    // In a transient on a line, the swept contact also stands in for the other one's changes.
    void set_biases(const Vector &times, Setup &setup)
    {
      const auto first_bias = [&setup](const bool is_swept) -> const Function &
      {
        return std::find_if(setup.contacts.begin(), setup.contacts.end(),
                            [&](const Contact &contact)
                            { return (contact.terminal == setup.swept_terminal) == is_swept; })
            ->bias;
      };
      const Function &own = first_bias(true);
      const Function &other = first_bias(false);
      Vector all = setup.voltages;
      if (all.empty())
        for (const double time : times)
          all.push_back(own(0, 0, time) - (setup.plane ? 0 : other(0, 0, time) - other(0, 0, 0)));
      const auto [lowest, highest] = std::minmax_element(all.begin(), all.end());
      const double at_rest = other(0, 0, 0);
      if (std::max(at_rest - *lowest, *highest - at_rest) > highest_bias)
        throw InputError(setup.is_bias_sweep() ? "Bias sweep/Voltages" : "Device/Bias",
                         "the limit is " + exact_text(highest_bias) + " V between the contacts");
      setup.biases = {*lowest, 0.5 * (*lowest + *highest), std::clamp(at_rest, *lowest, *highest),
                      *highest};
      sort_and_merge(setup.biases);
    }

    void check_doping(const Function &doping, const std::vector<PhasePoint> &places, Setup &setup)
    {
      double peak = 0;
      for (const PhasePoint &place : places)
      {
        const double value = doping.at(place);
        if (std::abs(value) > highest_doping)
          throw InputError("Device/Doping", "the value is " + short_text(value) + " at " +
                                                place_text(place, setup.plane.has_value()) +
                                                ", above the limit of " +
                                                short_text(highest_doping) + " cm^-3");
        if (value < lowest_doping || setup.holes) // an undoped layer, or acceptors
          needs_more_than_paper("Device/Doping", setup);
        peak = std::max(peak, std::abs(value));
      }
      setup.highest_density = std::max(setup.highest_density, peak / setup.units.density);
      if (peak > highest_real_doping)
        setup.warnings["doping"] =
            "The doping reaches " + short_text(peak) +
            " cm^-3, which no crystal holds. If the values are per cubic metre, " +
            (setup.table_text.empty() ? "divide Device/Doping by 1e6."
                                      : "set " + table_keys::doping_unit + " = m^-3.");
    }

    void set_contacts(const DeviceDefinition &definition, const unsigned int swept_contact,
                      const Vector &times, Setup &setup)
    {
      lay_out_contacts(definition.contacts, times, setup);
      setup.swept_terminal = setup.contacts[swept_contact].terminal;
      if (setup.plane)
        limit_biases(definition, times);
      for (const DeviceDefinition::Contact &contact : definition.contacts)
        if (contact.type != ContactType::thermal)
          needs_more_than_paper(contact.section + "/Type", setup);
      if (!setup.contacts[0].bias.is_zero())
        needs_more_than_paper("Contact 1/Bias", setup);
      if (setup.swept_terminal == 0)
        needs_more_than_paper("Bias sweep/Contact", setup);
    }

    std::vector<PhasePoint> places_to_check(const Setup &setup)
    {
      if (setup.plane)
        return places_in(*setup.plane);
      std::vector<PhasePoint> places;
      for (const double x : setup.samples)
        places.push_back({x});
      return places;
    }

    void find_junctions(const Device &device, Setup &setup)
    {
      for (const Function *datum : {&device.doping, &device.mobility})
        for (const double x : find_jumps(*datum, setup.samples))
          setup.junctions.push_back(x);
      sort_and_merge(setup.junctions);
      for (const double x : setup.junctions)
        setup.samples.insert(setup.samples.end(), {std::nextafter(x, 0), x});
      sort_and_merge(setup.samples);
    }
  }

  void set_up_device(const DeviceDefinition &definition, const unsigned int swept_contact,
                     Setup &setup)
  {
    const Material &material = definition.material;
    Device device = {definition.length,
                     net_doping(definition.doping, definition.acceptors),
                     definition.mobility.value_or(Device().mobility),
                     material.effective_mass,
                     material.permittivity,
                     definition.temperature,
                     0.,
                     definition.height};
    setup.is_device = true;
    setup.units = device.units();
    setup.length = device.length;
    const Vector evenly_spaced = uniform_nodes(0, setup.length, n_places_sampled);
    setup.samples.insert(setup.samples.end(), evenly_spaced.begin(), evenly_spaced.end());
    sort_and_merge(setup.samples);

    const bool has_phonons = definition.scattering == ScatteringModel::phonons;
    if (device.height)
      set_up_device_plane(definition.oxide, device, setup);
    if (has_phonons)
      needs_more_than_paper("Device/Scattering", setup);
    const Vector times = times_for_biases(definition, setup);
    set_contacts(definition, swept_contact, times, setup);
    device.bias = setup.contacts[1].bias;
    if (setup.plane)
      find_device_faces(device, setup);

    const std::vector<PhasePoint> places = places_to_check(setup);
    if (has_phonons)
      set_up_phonons(definition, places, device, setup);
    else if (!material.phonons.is_silicon() || !material.phonons.has_impurities)
      setup.warnings["phonons"] =
          "The section Phonons has no effect without Device/Scattering = phonons.";
    set_up_holes(definition, places, setup);
    set_up_interfaces(definition, setup);
    if (setup.density_gradient > 0)
      needs_more_than_paper("Device/Quantum correction", setup);
    setup.units.names +=
        setup.plane ? "; charge: C/cm; capacitance: F/cm" : "; charge: C/cm²; capacitance: F/cm²";
    set_contact_potentials(definition, setup);
    check_doping(device.doping, places, setup);
    set_biases(times, setup);
    if (setup.plane)
      warn_of_likely_slips(setup);
    setup.model = device.model();
    if (!setup.plane)
      find_junctions(device, setup);
  }
}
