#include "driver/runs/make_setup.h"

#include "driver/runs/device_setup.h"
#include "driver/runs/plane_setup.h"
#include "general_family/general_family.h"
#include "input/table_keys.h"
#include "paper_family/paper_family.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

namespace boltzsweep
{
  namespace
  {
    std::optional<Function> exact_solution(const std::string &key, const Expression &formula)
    {
      if (formula.empty())
        return std::nullopt;
      return checked_function(key, formula, Sign::any);
    }

    void warn_of_acceptors(Setup &setup)
    {
      setup.warnings["acceptors"] =
          "The doping table is headed as acceptors, but its values count as donors. Set " +
          table_keys::holds + " = acceptors, or = donors to keep them so.";
    }

    // Its copy has the device's coordinates, so the sizes are saved with it.
    void add_map(const DopingMap &map, Setup &setup)
    {
      setup.table_text = map.text;
      setup.table_note = map.description;
      setup.chosen_values["Device/Length"] = exact_text(map.length);
      setup.chosen_values["Device/Height"] = exact_text(map.height);
      if (map.is_headed_as_acceptors)
        warn_of_acceptors(setup);
    }

    void add_table(const DopingTable &table, const double length, Setup &setup)
    {
      for (const TableRow &row : table.rows())
        if (row.x > 0 && row.x < length)
          setup.samples.insert(setup.samples.end(), {std::nextafter(row.x, 0), row.x});
      setup.table_text = table.text();
      setup.table_note = table.description();
      if (table.is_headed_as_acceptors())
        warn_of_acceptors(setup);
    }

    // Device/Bias is that of Contact 2's terminal, unless one of its contacts has a bias.
    DeviceDefinition definition_of(const DeviceSettings &settings, const Device &device)
    {
      DeviceDefinition definition = {device.length,       device.height,      device.doping,
                                     std::nullopt,        device.temperature, settings.material(),
                                     settings.scattering, settings.oxide,     {}};
      if (settings.has_mobility())
        definition.mobility = device.mobility;
      definition.acceptors = settings.acceptor_density(device);
      definition.hole_mobility = settings.mobility_of_holes(device);
      definition.surface_scattering = settings.surface_scattering;
      definition.quantum_correction = settings.quantum_correction;
      bool has_second_bias = false;
      for (const ContactSettings &given : settings.contacts_in_use())
      {
        std::optional<Function> bias;
        if (!given.bias.empty())
          bias = checked_function(given.section + "/Bias", given.bias, Sign::any);
        definition.contacts.push_back({given.name, given.type, given.side, given.from, given.to,
                                       given.barrier, bias, given.work_function,
                                       given.richardson_constant, given.section});
        has_second_bias =
            has_second_bias ||
            (bias && (device.height ? folded(given.name) == folded(settings.contacts[1].name)
                                    : definition.contacts.size() == 2));
      }
      if (!has_second_bias)
        definition.contacts[1].bias = device.bias;
      return definition;
    }
  }

  Statement statement_of(const Configuration &configuration, const Communicator &ranks)
  {
    Statement statement;
    Setup &setup = statement.setup;
    setup.ranks = ranks;
    setup.mesh = configuration.mesh;
    setup.time = configuration.time.resolved();
    setup.solver = configuration.solver;
    setup.output = configuration.output;
    setup.voltages = configuration.voltages;
    setup.exact_distribution =
        exact_solution("Exact solution/Distribution", configuration.exact_distribution);
    setup.exact_field = exact_solution("Exact solution/Field", configuration.exact_field);
    if (configuration.is_physical())
    {
      const DeviceSettings &settings = configuration.device;
      const std::optional<DopingMap> map = settings.map();
      const std::optional<DopingTable> table = map ? std::nullopt : settings.table();
      statement.device =
          definition_of(settings, map ? settings.device(*map) : settings.device(table));
      if (map)
        add_map(*map, setup);
      if (table)
        add_table(*table, statement.device->length, setup);
      if (setup.is_bias_sweep())
        statement.swept_contact = settings.swept_contact();
    }
    else
    {
      setup.model = configuration.model.model();
      if (configuration.is_plane())
        set_up_scaled_plane(configuration, setup);
    }

    if (configuration.time.is_automatic())
      setup.chosen_values.insert(
          {{"Time/Scheme", setup.time.scheme},
           {"Time/Tolerance", setup.time.tolerance ? exact_text(*setup.time.tolerance) : ""}});
    if (setup.output.directory.empty())
      throw InputError("Output/Directory", "a name is needed");
    return statement;
  }

  Setup make_setup(const Statement &statement)
  {
    Setup setup = statement.setup;
    if (setup.ranks.size() > 1 && !setup.mesh.is_plane)
      throw InputError("Dimension", "several processes can share a run only in two dimensions");
    if (statement.device)
      set_up_device(*statement.device, statement.swept_contact, setup);
    return setup;
  }

  std::unique_ptr<Family> family_for(const Setup &setup)
  {
    return setup.beyond_paper.empty() && setup.fixed_charges.empty() ? make_paper_family(setup)
                                                                     : make_general_family(setup);
  }
}
