#include "calculation/terminal_values.h"

#include "model/physical_constants.h"

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // That of plates with the oxide or the whole semiconductor between them, over the
    // semiconductor's permittivity.
    double plate_capacitance(const Setup &setup, const Contact &contact)
    {
      if (!setup.plane)
        return 1 / setup.length;
      const double area = contact.to - contact.from;
      return contact.is_gate() ? area * setup.plane->oxide_permittivity /
                                     setup.plane->oxide_thicknesses[contact.side]
                               : area / setup.plane->extent(contact.axis);
    }
  }

  double charge_unit(const Setup &setup)
  {
    const Units &units = setup.units;
    return si::elementary_charge * units.sheet_density *
           (setup.plane ? units.sheet_density / units.density : 1);
  }

  std::string column_name(const Setup &setup, const std::size_t terminal)
  {
    return setup.plane ? setup.terminals[terminal] : terminal == 0 ? "left" : "right";
  }

  std::string charge_column(const Setup &setup, const std::size_t terminal)
  {
    return "charge_" + column_name(setup, terminal);
  }

  Record charge_columns(const Setup &setup, const Vector &charges)
  {
    Record columns;
    for (std::size_t k = 0; k < charges.size(); ++k)
      columns.emplace_back(charge_column(setup, k), charges[k]);
    return columns;
  }

  bool has_capacitance(const Setup &setup, const unsigned int terminal)
  {
    return std::any_of(setup.contacts.begin(), setup.contacts.end(),
                       [terminal](const Contact &contact)
                       { return contact.terminal == terminal && !contact.is_doped(); });
  }

  // The bias along a channel puts charges of both signs on its gate, so it raises the floor.
  double charge_scale(const Setup &setup, const Vector &charges, const std::optional<double> bias)
  {
    constexpr double thermal_voltages = 4;
    const double voltage =
        thermal_voltages * setup.model.thermal_potential() + setup.channel_bias(0, bias);
    double floor = 0, largest = 0;
    for (const Contact &contact : setup.contacts)
      if (!contact.is_doped())
      {
        floor += plate_capacitance(setup, contact) * voltage / setup.model.charge_factor();
        largest = std::max(largest, std::abs(charges[contact.terminal]));
      }
    return std::max(largest, charge_unit(setup) * floor);
  }

  double densest_flux(const Setup &setup)
  {
    return setup.highest_density *
           (setup.plane ? std::min(setup.plane->extent(0), setup.plane->extent(1)) : 1);
  }

  // With phonons, the round-off in a dense layer reaches the top of a barrier as about 1e-23 of
  // that layer's flux. The iteration needs several digits more.
  double least_resolved_flux(const Setup &setup)
  {
    constexpr double share = 4e-18;
    return share * densest_flux(setup);
  }
}
