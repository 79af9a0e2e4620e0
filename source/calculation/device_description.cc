#include "calculation/device_description.h"

#include "calculation/answer.h"
#include "calculation/doping_regions.h"
#include "output/terminal_columns.h"

#include <boltzsweep/base/numbers.h>

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <numeric>

namespace boltzsweep
{
  namespace
  {
    // The least and the greatest finite value of a function of `arguments`.
    template <typename Value>
    std::string span_of(const Vector &arguments, const Value &value, const std::string &unit = "um")
    {
      Vector all;
      for (const double argument : arguments)
        if (std::isfinite(value(argument)))
          all.push_back(value(argument));
      if (all.empty())
        return "none";
      const auto [least, greatest] = std::minmax_element(all.begin(), all.end());
      return short_text(*least) +
             (short_text(*least) == short_text(*greatest) ? "" : " to " + short_text(*greatest)) +
             ' ' + unit;
    }

    // The paper's unit of velocity is 1 µm times the plasma frequency at 10¹⁵ cm⁻³, which is γ
    // here, and its collision frequency is at most one.
    Record scaled_twin(const Model &model, const DeviceCells &cells)
    {
      return {{"epsilon", model.gamma / largest_magnitude(cells.collision_rates)},
              {"alpha", model.alpha / model.gamma},
              {"beta", model.beta / model.gamma}};
    }

    std::string type_of(const Contact &contact)
    {
      return std::array{"thermal", "ohmic", "Schottky", "gate"}.at(std::size_t(contact.type));
    }

    std::string side_of(const Contact &contact)
    {
      return std::array{"left", "right", "bottom", "top"}.at(2 * contact.axis + contact.side);
    }

    std::string describe_size(const Setup &setup)
    {
      return "Length: " + short_text(setup.length, 6) + " um" +
             (setup.plane ? "; height: " + short_text(setup.plane->ends[1][1], 6) + " um" : "");
    }

    std::string describe_emission(const Setup &setup)
    {
      std::string lines;
      for (const Contact &contact : setup.contacts)
        if (contact.is_schottky())
          lines += "\nRichardson constant of " + contact.name + ": " +
                   short_text(contact.richardson_constant) + " A/(cm^2 K^2)";
      return lines;
    }

    std::string describe_holes(const Setup &setup)
    {
      if (!setup.holes)
        return "";
      return "\nHoles drift and diffuse; intrinsic density: " +
             short_text(setup.units.density * setup.holes->recombination.intrinsic_density, 4) +
             " cm^-3";
    }

    // A line for each oxide and each terminal.
    std::string describe_boundary(const Setup &setup)
    {
      std::string lines;
      for (const unsigned int side : {0, 1})
        if (const double thickness = setup.plane->oxide_thicknesses[side]; thickness > 0)
          lines += std::string("\nOxide at the ") + (side == 0 ? "bottom" : "top") + ": " +
                   short_text(thickness, 6) + " um thick";
      for (std::size_t terminal = 0; terminal < setup.terminals.size(); ++terminal)
      {
        std::vector<std::string> parts;
        std::string bias;
        for (const Contact &contact : setup.contacts)
          if (contact.terminal == terminal)
          {
            bias = setup.is_swept(contact) ? "swept"
                   : contact.bias.depends_on_time()
                       ? "varying in time"
                       : "at " + short_text(contact.bias(0, 0, 0), 6) + " V";
            parts.push_back(type_of(contact) + (contact.is_gate() ? "" : " contact") + " at the " +
                            side_of(contact) + ", from " + short_text(contact.from, 6) + " to " +
                            short_text(contact.to, 6) + " um");
          }
        lines += "\nTerminal " + setup.terminals[terminal] + ": " + boost::join(parts, "; ") +
                 "; " + bias;
      }
      return lines;
    }
  }

  Record mesh_record(const Setup &setup, const Grid &grid, const double v_max)
  {
    Record record = {{"x_cells", double(grid.n_x())}};
    if (setup.plane)
      record.emplace_back("y_cells", double(grid.n_y()));
    append(record, {{"v_cells", double(grid.n_v)}, {"v_max", setup.units.velocity * v_max}});
    return record;
  }

  // The names of terminals hold neither spaces nor semicolons.
  Record plane_record(const Setup &setup)
  {
    const Setup::Plane &plane = setup.plane.value();
    std::vector<std::string> contacts, probes;
    for (const Contact &contact : setup.contacts)
      contacts.push_back(setup.terminals[contact.terminal] + ' ' + type_of(contact) + ' ' +
                         side_of(contact) + ' ' + exact_text(contact.from) + ' ' +
                         exact_text(contact.to));
    for (const auto &[x, y] : plane.probes)
      probes.push_back("(" + exact_text(x) + ", " + exact_text(y) + ")");
    return {{"x_min", plane.ends[0][0]},
            {"x_max", plane.ends[0][1]},
            {"y_min", plane.ends[1][0]},
            {"y_max", plane.ends[1][1]},
            {"oxide_bottom", plane.oxide_thicknesses[0]},
            {"oxide_top", plane.oxide_thicknesses[1]},
            {"contacts", boost::join(contacts, "; ")},
            {"swept_terminal", setup.is_bias_sweep() ? setup.terminals[setup.swept_terminal] : ""},
            {"momentum_at", boost::join(probes, "; ")}};
  }

  Record device_record(const Setup &setup, const DeviceCells &cells, const Grid &grid,
                       const double v_max)
  {
    Record record = scaled_twin(setup.model, cells);
    if (!setup.plane)
      record.emplace_back("built_in_potential", setup.built_in_potential);
    append(record, mesh_record(setup, grid, v_max));
    record.emplace_back("unit_names", setup.units.names);
    return record;
  }

  std::string describe_device(const Setup &setup, const DeviceCells &cells, const std::string &mesh)
  {
    const Model &model = setup.model;
    std::string twin;
    for (const auto &[name, value] : scaled_twin(model, cells))
      twin += (twin.empty() ? "" : ", ") + name + " = " + short_text(std::get<double>(value), 4);
    return "Units: um, ps, V, cm^-3, cm/s, K, " + current_unit_name(setup.plane.has_value()) +
           '\n' + (setup.table_note.empty() ? "" : "Doping table: " + setup.table_note + '\n') +
           describe_size(setup) + "; doping: " +
           span_of(
               cells.doping, [&](const double doping) { return setup.units.density * doping; },
               "cm^-3") +
           "\nIn the paper's scaling: " + twin + "\nDebye length: " +
           span_of(cells.doping,
                   [&](const double doping) { return model.debye_length(std::abs(doping)); }) +
           "; mean free path: " +
           span_of(cells.collision_rates, [&](const double rate) { return model.alpha / rate; }) +
           (setup.plane
                ? describe_doping_regions(setup) + describe_boundary(setup)
                : "; built-in potential: " + short_text(setup.built_in_potential, 4) + " V") +
           describe_emission(setup) + describe_holes(setup) + "\nMesh: " + mesh;
  }

  std::string describe_widths(const Vector &nodes, const std::string &adjective)
  {
    Vector widths(nodes.size());
    std::adjacent_difference(nodes.begin(), nodes.end(), widths.begin());
    widths.erase(widths.begin());
    return span_of(widths, [](const double width) { return width; }) + ' ' + adjective;
  }
}
