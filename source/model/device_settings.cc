#include <boltzsweep/model/device_settings.h>

#include "input/plane_formulas.h"
#include "input/table_keys.h"
#include "model/dopants.h"
#include "model/doping_limits.h"
#include "model/just_inside.h"
#include "model/place_text.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/parameters.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  namespace
  {
    ContactSettings unused_contact(const std::size_t number)
    {
      return {"Contact " + std::to_string(number), "contact" + std::to_string(number)};
    }

    void refuse_options_without_table(const DopingTable::Options &options)
    {
      for (const auto &[key, is_set] : {std::pair{table_keys::x_column, !options.x_column.empty()},
                                        {table_keys::doping_column, !options.doping_column.empty()},
                                        {table_keys::x_unit, !options.x_unit.empty()},
                                        {table_keys::doping_unit, !options.doping_unit.empty()},
                                        {table_keys::x_min, options.x_min.has_value()},
                                        {table_keys::x_max, options.x_max.has_value()},
                                        {table_keys::factor, options.factor.has_value()},
                                        {table_keys::background, options.background.has_value()},
                                        {table_keys::holds, !options.holds.empty()},
                                        {table_keys::y_column, !options.y_column.empty()},
                                        {table_keys::y_direction, !options.y_direction.empty()},
                                        {table_keys::surface, options.surface.has_value()}})
        if (is_set)
          throw InputError(key, "this key needs Device/Doping file");
    }

    template <typename Read>
    auto read_doping_file(const std::filesystem::path &file, const Expression &formula,
                          const Read &read)
    {
      if (!formula.empty())
        throw InputError("Device/Doping file", "Device/Doping is set too; leave one of them empty");
      try
      {
        return read(read_lines(file));
      }
      catch (const InputError &error)
      {
        if (!error.key().empty())
          throw;
        throw InputError("Device/Doping file", error.what());
      }
    }
  }

  void DeviceSettings::declare(Parameters &parameters)
  {
    declare_material(parameters);
    for (ContactSettings &contact : contacts)
      contact.declare(parameters);
    parameters.add("Bias sweep/Contact", swept_name,
                   "The name of the contact whose bias the sweep varies. Empty: the right one.");
  }

  void DeviceSettings::declare_for_plane(Parameters &parameters)
  {
    constexpr double default_height = 0.2;
    constexpr std::size_t most_contacts = 8;
    height = default_height;
    extend_to_plane(doping);
    extend_to_plane(mobility);
    extend_to_plane(acceptors);
    extend_to_plane(hole_mobility);
    declare_material(parameters);

    contacts[0].side = Side::left;
    contacts[1].side = Side::right;
    for (std::size_t number = contacts.size() + 1; number <= most_contacts; ++number)
      further_contacts.push_back(unused_contact(number));
    for (ContactSettings &contact : contacts)
      contact.declare_for_plane(parameters);
    for (ContactSettings &contact : further_contacts)
      contact.declare_for_plane(parameters);

    parameters.add("Oxide/Top thickness", oxide.top_thickness,
                   "In µm, of an oxide over the whole top side. 0: none.", {0, 1e4});
    parameters.add("Oxide/Bottom thickness", oxide.bottom_thickness,
                   "In µm, of an oxide under the whole bottom side. 0: none.", {0, 1e4});
    parameters.add("Oxide/Permittivity", oxide.permittivity, "Relative to that of the vacuum.",
                   {1, 1e6});
    parameters.mark("Oxide/", KeyRole::fixed_on_resume);
    parameters.add("Bias sweep/Contact", swept_name,
                   "The name of the terminal whose bias the sweep varies. Empty: Contact 2's.");
  }

  void DeviceSettings::declare_material(Parameters &parameters)
  {
    const bool is_plane = height > 0;
    const std::string place = is_plane ? "x and y" : "x";
    parameters.add("Device/Length", length, "In µm. Empty: that of the doping table, or else 0.6.",
                   {shortest_device, 1e4});
    if (is_plane)
      parameters.add("Device/Height", height,
                     "In µm, along y, without the oxides. Unless it is set, a table over x and y "
                     "gives its own.",
                     {shortest_device, 1e4});
    parameters.add(
        "Device/Doping", doping,
        "The donors less the acceptors in cm^-3, of " + place +
            " in µm; it may jump, and is negative in p-type material. Empty: from Doping file, or "
            "else 1e16, or 0 if there are Acceptors.");
    parameters.add("Device/Acceptors", acceptors,
                   "Further acceptors in cm^-3, of " + place +
                       ". They compensate the donors of Doping, and scatter as those do.");
    parameters.add_file("Device/Doping file", doping_file,
                        "A table of " + std::string(is_plane ? "x, perhaps y," : "x") +
                            " and the doping, in place of the formula; relative to the "
                            "file that names it.");
    parameters.add(table_keys::x_column, table_options.x_column,
                   "The number or heading of the table's column of x. Empty: the first of two, or "
                   "the one headed as a position.");
    parameters.add(table_keys::doping_column, table_options.doping_column,
                   "The number or heading of its column of the doping. Empty: the other of two.");
    parameters.add(table_keys::x_unit, table_options.x_unit,
                   "um, nm, angstrom, mm, cm or m. Empty: from the column's heading, or else um.");
    parameters.add(table_keys::doping_unit, table_options.doping_unit,
                   "cm^-3 or m^-3. Empty: from the column's heading, or else cm^-3.");
    parameters.add(table_keys::x_min, table_options.x_min,
                   "The table's x, in µm, at which the device starts. Empty: 0, or the first row "
                   "if that lies below 0 and Length is empty.");
    parameters.add(table_keys::x_max, table_options.x_max,
                   "The table's x, in µm, at which the device ends. Empty: the last row.");
    parameters.add(table_keys::factor, table_options.factor,
                   "Multiplies the table's doping, as the dose in cm^-2 does for SRIM. Empty: 1.",
                   Range::positive());
    parameters.add(table_keys::background, table_options.background,
                   "Donors in cm^-3 that are added to each row, after the factor; negative for "
                   "acceptors. Empty: 0.",
                   {-highest_doping, highest_doping});
    parameters.add(table_keys::holds, table_options.holds,
                   "donors or acceptors. Empty: donors, or where it is negative acceptors.");
    if (is_plane)
    {
      parameters.add(
          table_keys::y_column, table_options.y_column,
          "The number or heading of its column of y. Empty: the second position, if it has two.");
      parameters.add(
          table_keys::y_direction, table_options.y_direction,
          "up, or down if its y is a depth. Empty: down if the heading says depth, or else up.");
      parameters.add(
          table_keys::surface, table_options.surface,
          "The table's y, in µm, at the device's top. Empty: 0 for a depth, Height if the "
          "table covers that, or else its uppermost row.");
    }
    parameters.add_choice("Device/Scattering", scattering, {"relaxation", "phonons"},
                          "Relaxation towards a Maxwellian is the paper's model. Phonons, in the "
                          "band of the section Phonons, give real silicon.");
    parameters.add("Device/Mobility", mobility,
                   "At low fields, in cm²/Vs, of " + place +
                       " and N, the donors plus the acceptors. Empty: 1000 with relaxation, and "
                       "silicon's with "
                       "phonons.");
    parameters.add("Device/Surface scattering", surface_scattering,
                   "Whether the field across an oxide's interface lowers the mobility, as in "
                   "Lombardi's model of silicon.");
    parameters.add_choice("Device/Quantum correction", quantum_correction,
                          {"none", "density gradient"},
                          "The density gradient keeps the electrons off the oxides, as their wave "
                          "functions do.");
    declare_holes(parameters);
    parameters.add("Device/Band states", band_states,
                   "The band's effective density of states in cm^-3 at 300 K, for Schottky "
                   "contacts and gates. "
                   "It grows as the temperature to the power 1.5.",
                   {1e15, 1e22});
    parameters.add("Device/Electron affinity", electron_affinity,
                   "In eV. A contact's Work function less this is its barrier.", {-3, 10});
    parameters.add("Device/Effective mass", constants.effective_mass, "In electron masses.",
                   {1e-3, 1e3});
    parameters.add("Device/Permittivity", constants.permittivity, "Relative to that of the vacuum.",
                   {1, 1e6});
    parameters.add("Device/Temperature", constants.temperature, "The lattice's, in K.", {0.1, 1e4});
    parameters.add(
        "Device/Bias", bias,
        is_plane ? "In V at Contact 2's terminal, of t in ps. The built-in potential is added. "
                   "Empty: 1, or 0 if a section Contact has a bias or another terminal is swept."
                 : "In V at the right contact, of t in ps. The built-in potential is added. Empty: "
                   "1, or 0 if a section Contact has a bias or the left contact is swept.");
    parameters.add_choice("Boundary/Type", boundary, {"contacts"}, "A device has contacts.");
    for (const char *section : {"Device/", "Boundary/"})
      parameters.mark(section, KeyRole::fixed_on_resume);
    parameters.mark(table_keys::prefix, KeyRole::shapes_table);
    phonons.declare(parameters);
  }

  void DeviceSettings::declare_holes(Parameters &parameters)
  {
    parameters.add("Device/Hole mobility", hole_mobility,
                   "In cm²/Vs, of the same variables as Mobility. Empty: silicon's. A device has "
                   "holes if it has acceptors.");
    parameters.add("Device/Band gap", band_gap,
                   "In eV, for the holes. Empty: silicon's at the temperature, 1.1242 at 300 K.",
                   {0.05, 7});
    parameters.add("Device/Valence band states", valence_band_states,
                   "As Band states, for the holes.", {1e15, 1e22});
    parameters.add("Device/Lifetime", lifetime,
                   "In s, of electrons and holes that recombine through traps at mid-gap. 0: they "
                   "do not recombine.",
                   {0, 1e6});
  }

  void DeviceSettings::settle_defaults()
  {
    if (mobility.empty() && scattering == ScatteringModel::relaxation)
      mobility = Expression(mobility.variables(), exact_text(constants.mobility(0, 0, 0)));
    const std::vector<ContactSettings> all = contacts_in_use();
    const bool is_biased_elsewhere =
        !is_swept(contacts[1]) ||
        std::any_of(all.begin(), all.end(),
                    [](const ContactSettings &contact) { return !contact.bias.empty(); });
    if (bias.empty())
      bias = Expression(bias.variables(),
                        exact_text(is_biased_elsewhere ? 0 : constants.bias(0, 0, 0)));
  }

  bool DeviceSettings::is_swept(const ContactSettings &contact) const
  {
    return folded(contact.name) == folded(swept_name.empty() ? contacts[1].name : swept_name);
  }

  void DeviceSettings::mark_swept_keys(Parameters &parameters) const
  {
    if (is_swept(contacts[1]))
      parameters.mark("Device/Bias", KeyRole::replaced_by_bias_sweep);
    for (const ContactSettings &contact : contacts_in_use())
      if (is_swept(contact))
        parameters.mark(contact.section + "/Bias", KeyRole::replaced_by_bias_sweep);
  }

  // The values decide, since a saved parameter file sets every key.
  std::vector<ContactSettings> DeviceSettings::contacts_in_use() const
  {
    std::vector<ContactSettings> all(contacts.begin(), contacts.end());
    std::size_t number = contacts.size();
    for (const ContactSettings &contact : further_contacts)
      if (const ContactSettings unused = unused_contact(++number);
          contact.name != unused.name || contact.type != unused.type ||
          contact.side != unused.side || contact.from || contact.to || contact.barrier ||
          contact.work_function || contact.richardson_constant || !contact.bias.empty())
        all.push_back(contact);
    return all;
  }

  bool DeviceSettings::has_real_physics() const
  {
    const std::vector<ContactSettings> all = contacts_in_use();
    return scattering == ScatteringModel::phonons ||
           quantum_correction != QuantumCorrection::none ||
           std::any_of(all.begin(), all.end(),
                       [](const ContactSettings &contact)
                       { return contact.type != ContactType::thermal; });
  }

  unsigned int DeviceSettings::swept_contact() const
  {
    if (height == 0 && folded(contacts[0].name) == folded(contacts[1].name))
      throw InputError("Contact 2/Name", "the two ends of a device need different names");
    std::vector<std::string> others;
    for (const ContactSettings &contact : contacts_in_use())
    {
      if (is_swept(contact))
        return static_cast<unsigned int>(others.size());
      others.push_back(in_quotes(contact.name));
    }
    throw InputError("Bias sweep/Contact",
                     in_quotes(swept_name) + " is neither " + boost::join(others, " nor "));
  }

  Material DeviceSettings::material() const
  {
    return {constants.effective_mass,
            constants.permittivity,
            band_states,
            electron_affinity,
            phonons,
            band_gap,
            valence_band_states,
            lifetime};
  }

  std::optional<DopingMap> DeviceSettings::map() const
  {
    if (doping_file.empty() || height == 0)
      return std::nullopt;
    return read_doping_file(doping_file, doping,
                            [this](const std::vector<std::string> &lines)
                            {
                              return DopingMap::read(
                                  lines, doping_file.string(), table_options, length,
                                  has_height ? std::optional(height) : std::nullopt);
                            });
  }

  std::optional<DopingTable> DeviceSettings::table() const
  {
    if (doping_file.empty())
    {
      refuse_options_without_table(table_options);
      return std::nullopt;
    }
    if (map())
      return std::nullopt;
    if (!table_options.y_direction.empty() || table_options.surface)
      throw InputError(table_options.surface ? table_keys::surface : table_keys::y_direction,
                       "this key needs a table over x and y; see " + table_keys::y_column);
    return read_doping_file(
        doping_file, doping,
        [this](const std::vector<std::string> &lines)
        { return DopingTable(lines, doping_file.string(), table_options, length); });
  }

  std::optional<Function> DeviceSettings::acceptor_density(const Device &device) const
  {
    if (acceptors.empty())
      return std::nullopt;
    return just_inside(checked_function("Device/Acceptors", acceptors, Sign::non_negative),
                       device.length, device.height.value_or(0));
  }

  std::optional<Function> DeviceSettings::mobility_of_holes(const Device &device) const
  {
    if (hole_mobility.empty())
      return std::nullopt;
    return mobility_from("Device/Hole mobility", hole_mobility, device);
  }

  Function DeviceSettings::mobility_from(const std::string &key, const Expression &formula,
                                         const Device &device) const
  {
    return Function::in_plane(
        [key, formula = Expression({"x", "y", "N"}, formula.text()),
         impurities = all_impurities(device.doping, acceptor_density(device)),
         is_plane = height > 0](const PhasePoint &point)
        {
          const double n = impurities.at(point);
          const double value = formula({point.x, point.y, n});
          if (!is_admissible(value, Sign::positive))
            refuse_value(key, value, Sign::positive,
                         place_text(point, is_plane) + ", N = " + short_text(n));
          return value;
        },
        Function::Time::independent);
  }

  Device DeviceSettings::device(const std::optional<DopingTable> &table) const
  {
    if (const std::optional<DopingMap> whole = table ? std::nullopt : map())
      return device(*whole);
    Device sized = constants;
    sized.length = length.value_or(table ? table->rows().back().x : constants.length);
    if (height > 0)
      sized.height = height;
    if (table)
      return completed(sized,
                       Function([rows = *table](const double x, double, double) { return rows(x); },
                                Function::Time::independent));
    if (!doping.empty())
      return completed(sized, checked_function("Device/Doping", doping, Sign::any));
    return completed(sized, acceptors.empty() ? constants.doping : Function(0.));
  }

  Device DeviceSettings::device(const DopingMap &map) const
  {
    Device sized = constants;
    sized.length = map.length;
    sized.height = map.height;
    return completed(sized, map.doping);
  }

  Device DeviceSettings::completed(Device device, const Function &profile) const
  {
    device.doping = just_inside(profile, device.length, device.height.value_or(0));
    if (!mobility.empty())
      device.mobility = mobility_from("Device/Mobility", mobility, device);
    if (!bias.empty())
      device.bias = checked_function("Device/Bias", bias, Sign::any);
    const bool has_own_bias = !bias.empty() && !device.bias.is_zero();
    for (const ContactSettings &contact : contacts_in_use())
    {
      const bool shares_bias = contact.section == contacts[1].section ||
                               (height > 0 && folded(contact.name) == folded(contacts[1].name));
      if (!shares_bias || contact.bias.empty())
        continue;
      if (has_own_bias)
        throw InputError(contact.section + "/Bias",
                         "Device/Bias is set too; leave one of them empty");
      device.bias = checked_function(contact.section + "/Bias", contact.bias, Sign::any);
    }
    return device;
  }
}
