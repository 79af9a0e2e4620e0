#include "driver/runs/plane_setup.h"

#include "meshing/plane_faces.h"
#include "model/doping_limits.h"
#include "model/place_text.h"

#include <boltzsweep/input/text.h>
#include <boltzsweep/meshing/grading.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  namespace
  {
    Setup::Plane &add_plane(const MeshSettings::Ends &ends, Setup &setup)
    {
      for (const unsigned int axis : {0, 1}) // shows faulty nodes and widths early
        setup.mesh.given_nodes(axis, ends, /*count=*/1);
      const auto range = [&](const unsigned int axis)
      { return short_text(ends[axis][0], 6) + " to " + short_text(ends[axis][1], 6); };
      for (const auto &[x, y] : setup.output.momentum_points)
        if (x < ends[0][0] || x > ends[0][1] || y < ends[1][0] || y > ends[1][1])
          throw InputError("Output/Momentum at",
                           place_text({x, y}, true) +
                               " lies outside the semiconductor, where x runs from " + range(0) +
                               " and y from " + range(1));

      setup.beyond_paper = "Dimension";
      setup.length = ends[0][1] - ends[0][0];
      Setup::Plane &plane = setup.plane.emplace(Setup::Plane());
      plane.ends = ends;
      plane.probes = setup.output.momentum_points;
      return plane;
    }

    void add_scaled_contacts(Setup &setup)
    {
      setup.terminals = {"left", "right"};
      for (const unsigned int side : {0, 1})
      {
        Contact &contact = setup.contacts.emplace_back();
        contact.name = setup.terminals[side];
        contact.terminal = contact.side = side;
        contact.from = setup.plane->ends[1][0];
        contact.to = setup.plane->ends[1][1];
        contact.bias = side == 0 ? setup.model.left_potential : setup.model.right_potential;
        contact.density = 1;
        contact.density_factor = setup.model.doping;
      }
      if (setup.is_bias_sweep()) // whose biases count from the left potential, as on a line
        setup.contacts[1].added_offset = setup.model.left_potential;
    }
  }

  void set_up_scaled_plane(const Configuration &configuration, Setup &setup)
  {
    Setup::Plane &plane = add_plane(setup.mesh.plane_ends(), setup);
    plane.is_periodic = {setup.model.is_periodic(), configuration.model.is_periodic_in_y()};
    plane.prescribed_field_y = configuration.model.prescribed_field_y();
    if (!configuration.exact_field_y.empty())
      plane.exact_field_y =
          checked_function("Exact solution/Field", configuration.exact_field_y, Sign::any);
    if (!setup.model.is_periodic())
      add_scaled_contacts(setup);
  }

  void set_up_device_plane(const OxideSettings &oxide, const Device &device, Setup &setup)
  {
    for (const auto &[key, thickness] :
         {std::pair{"Oxide/Bottom thickness", oxide.bottom_thickness},
          {"Oxide/Top thickness", oxide.top_thickness}})
      if (thickness > 0 && thickness < shortest_device)
        throw InputError(key,
                         "an oxide must be at least " + short_text(shortest_device) + " um thick");
    Setup::Plane &plane = add_plane({{{0, device.length}, {0, *device.height}}}, setup);
    plane.oxide_thicknesses = {oxide.bottom_thickness, oxide.top_thickness};
    plane.oxide_permittivity = oxide.permittivity / device.permittivity;
  }

  void warn_of_likely_slips(Setup &setup)
  {
    const Setup::Plane &plane = *setup.plane;
    if (const double ratio =
            std::max(plane.oxide_thicknesses[0], plane.oxide_thicknesses[1]) / plane.ends[1][1];
        ratio > 50)
      setup.warnings["oxide"] = "An oxide is " + short_text(ratio) +
                                " times as thick as the semiconductor; thicknesses are in um.";

    bool is_biased = false;
    const bool has_gate = std::any_of(setup.contacts.begin(), setup.contacts.end(),
                                      [](const Contact &contact) { return contact.is_gate(); });
    std::set<double> biases;
    for (const Contact &contact : setup.contacts)
    {
      if (contact.is_schottky() && !has_gate && contact.axis == 1 &&
          plane.oxide_thicknesses[contact.side] > 0)
        setup.warnings["Schottky"] = "The Schottky contact " + in_quotes(contact.name) +
                                     " touches the semiconductor, through the oxide. One that lies "
                                     "on the oxide has the Type gate.";
      if (contact.is_gate())
        continue;
      if (contact.bias.depends_on_time() || setup.is_swept(contact))
        is_biased = true;
      else
        biases.insert(contact.bias(0, 0, 0));
    }
    if (has_gate && setup.is_bias_sweep() && !is_biased && biases.size() == 1 &&
        setup.channel_terminals().size() > 1)
      setup.warnings["bias"] = "Only a gate has a bias against the other terminals, so no current "
                               "flows. Set the drain's Bias.";
  }

  void find_device_faces(const Device &device, Setup &setup)
  {
    std::array<Vector, 2> known;
    for (const Contact &contact : setup.contacts)
      for (const double edge : {contact.from, contact.to})
        known[1 - contact.axis].push_back(edge);
    // A table's rows show layers that are too thin for the scan.
    if (!setup.table_text.empty())
      for (const double x : find_jumps(device.doping, setup.samples))
        known[0].push_back(x);
    setup.plane->faces =
        find_faces({device.doping, device.mobility}, {device.length, *device.height}, known);
  }

  std::vector<PhasePoint> places_in(const Setup::Plane &plane)
  {
    constexpr unsigned int n_pieces = 128;
    const Vector heights = positions_between(plane.faces[1], plane.ends[1][1], n_pieces);
    std::vector<PhasePoint> places;
    for (const double x : positions_between(plane.faces[0], plane.ends[0][1], n_pieces))
      for (const double y : heights)
        places.push_back({x, y});
    return places;
  }
}
