#include "driver/runs/device_setup.h"

#include "driver/runs/phonon_setup.h"
#include "input/table_keys.h"
#include "model/doping_limits.h"
#include "model/physical_constants.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/discretization/grading.h>
#include <boltzsweep/input/text.h>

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
      std::sort(values.begin(), values.end());
      values.erase(std::unique(values.begin(), values.end()), values.end());
    }

    void needs_more_than_paper(const std::string &key, Setup &setup)
    {
      if (setup.beyond_paper.empty())
        setup.beyond_paper = key;
    }

    // In a transient, the swept contact also stands in for the other one's changes.
    void set_biases(Setup &setup)
    {
      const Function &own = setup.contacts[setup.swept_terminal].bias;
      const Function &other = setup.contacts[1 - setup.swept_terminal].bias;
      Vector all = setup.voltages;
      if (all.empty())
        for (int k = 0, n = own.depends_on_time() || other.depends_on_time() ? n_times_sampled : 1;
             k <= n; ++k)
        {
          const double time = setup.time.final_time * k / n;
          all.push_back(own(0, 0, time) - (other(0, 0, time) - other(0, 0, 0)));
        }
      const auto [lowest, highest] = std::minmax_element(all.begin(), all.end());
      const double at_rest = other(0, 0, 0);
      if (std::max(at_rest - *lowest, *highest - at_rest) > highest_bias)
        throw InputError(setup.is_bias_sweep() ? "Bias sweep/Voltages" : "Device/Bias",
                         "the limit is " + exact_text(highest_bias) + " V between the contacts");
      setup.biases = {*lowest, 0.5 * (*lowest + *highest), std::clamp(at_rest, *lowest, *highest),
                      *highest};
      sort_and_merge(setup.biases);
    }

    void add_table(const DopingTable &table, Setup &setup)
    {
      for (const TableRow &row : table.rows())
        if (row.x > 0 && row.x < setup.length)
          setup.samples.insert(setup.samples.end(), {std::nextafter(row.x, 0), row.x});
      sort_and_merge(setup.samples);
      setup.table_text = table.text();
      setup.table_note = table.description();
      if (table.is_headed_as_acceptors())
        setup.warnings["acceptors"] = "The doping table is headed as acceptors, but the model has "
                                      "only donors and electrons, so its values count as donors.";
    }

    void check_doping(const Function &doping, Setup &setup)
    {
      double peak = 0;
      for (const double x : setup.samples)
      {
        const double value = doping(x, 0, 0);
        if (value > highest_doping)
          throw InputError("Device/Doping",
                           "the value is " + short_text(value) + " at x = " + short_text(x, 6) +
                               ", above the limit of " + short_text(highest_doping) + " cm^-3");
        if (value < lowest_doping) // an undoped layer
          needs_more_than_paper("Device/Doping", setup);
        peak = std::max(peak, value);
      }
      if (peak > highest_real_doping)
        setup.warnings["doping"] =
            "The doping reaches " + short_text(peak) +
            " cm^-3, which no crystal holds. If the values are per cubic metre, " +
            (setup.table_text.empty() ? "divide Device/Doping by 1e6."
                                      : "set " + table_keys::doping_unit + " = m^-3.");
    }

    // The potential is zero where a band in equilibrium holds the doping of the first doped
    // contact. A contact's potential then follows from the density that it injects, so that no bias
    // gives no current.
    void set_contacts(const DeviceSettings &settings, const Device &device, Setup &setup)
    {
      const double thermal_voltage =
          si::boltzmann_constant * device.temperature / si::elementary_charge;
      const double band_states =
          settings.band_states * std::pow(device.temperature / si::room_temperature, 1.5);
      const std::array doping = {device.doping(0, 0, 0), device.doping(device.length, 0, 0)};
      const double reference = doping[0] >= lowest_doping   ? doping[0]
                               : doping[1] >= lowest_doping ? doping[1]
                                                            : band_states;
      for (const unsigned int end : {0, 1})
      {
        const ContactSettings &contact = settings.contacts[end];
        contact.check();
        if (contact.type != ContactType::thermal)
          needs_more_than_paper(contact.section + "/Type", setup);
        if (!contact.barrier && !is_admissible_doping(doping[end]))
          throw InputError("Device/Doping", "the value is " + short_text(doping[end]) +
                                                " at the contact " + in_quotes(contact.name) +
                                                ", which injects its doping; there it " +
                                                doping_rule());
        constexpr double highest_barrier = 200; // in kT; beyond it, squared densities underflow
        if (contact.barrier.value_or(0) > highest_barrier * thermal_voltage)
          throw InputError(contact.section + "/Barrier",
                           "at this temperature the limit is " +
                               short_text(highest_barrier * thermal_voltage) + " eV");
        const double density = contact.barrier
                                   ? band_states * std::exp(-*contact.barrier / thermal_voltage)
                                   : doping[end];
        setup.contacts.push_back({contact.name, contact.type, device.bias,
                                  thermal_voltage * std::log(density / reference),
                                  density / setup.units.density, /*terminal=*/end, /*axis=*/0,
                                  /*side=*/end});
        setup.terminals.push_back(contact.name);
      }

      const Expression &left_bias = settings.contacts[0].bias;
      setup.contacts[0].bias =
          left_bias.empty() ? 0. : checked_function("Contact 1/Bias", left_bias, Sign::any);
      setup.swept_terminal = setup.is_bias_sweep() ? settings.swept_contact() : 1;
      if (!setup.contacts[0].bias.is_zero())
        needs_more_than_paper("Contact 1/Bias", setup);
      if (setup.swept_terminal == 0)
        needs_more_than_paper("Bias sweep/Contact", setup);
      setup.built_in_potential = setup.contacts[1].offset - setup.contacts[0].offset;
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

  void set_up_device(const Configuration &configuration, Setup &setup)
  {
    const DeviceSettings &settings = configuration.device;
    const std::optional<DopingTable> table = settings.table();
    Device device = settings.device(table);
    setup.is_device = true;
    setup.units = device.units();
    setup.length = device.length;
    setup.samples = Mesh::uniform(0, setup.length, n_places_sampled, 1, 2).nodes();
    if (table)
      add_table(*table, setup);

    if (settings.scattering == ScatteringModel::phonons)
    {
      needs_more_than_paper("Device/Scattering", setup);
      set_up_phonons(settings, device, setup);
    }
    else if (!settings.phonons.is_silicon() || !settings.phonons.has_impurities)
      setup.warnings["phonons"] =
          "The section Phonons has no effect without Device/Scattering = phonons.";
    set_contacts(settings, device, setup);
    check_doping(device.doping, setup);
    set_biases(setup);
    setup.model = device.model();
    find_junctions(device, setup);
  }
}
