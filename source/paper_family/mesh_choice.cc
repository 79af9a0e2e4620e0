#include "paper_family/mesh_choice.h"

#include "adaptivity/device_nodes.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/model/device.h>
#include <boltzsweep/paper_family/drift_diffusion.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // The mesh must hold an electron that starts in the Maxwellian's far tail and then falls
    // through the bias and the highest barrier of the doping. The bias counts one and a half times,
    // because the scheme smears energies.
    double choose_largest_speed(const Setup &setup)
    {
      const Model &model = setup.model;
      if (const auto given = setup.mesh.v_max)
      {
        if (*given < model.alpha * Device::velocity_unit)
          throw InputError("Mesh/V max", "it is in cm/s, and lies below the thermal velocity " +
                                             short_text(model.alpha * Device::velocity_unit));
        return *given / Device::velocity_unit;
      }
      Vector doping;
      for (const double x : setup.samples)
        doping.push_back(model.doping(x, 0, 0));
      const auto [least, most] = std::minmax_element(doping.begin(), doping.end());
      const double bias = std::max(-setup.biases.front(), setup.biases.back());
      constexpr double bias_margin = 1.5;
      constexpr double tail = 7; // the starting speed, in thermal velocities
      return std::sqrt(2 * bias_margin * model.acceleration(bias) +
                       model.temperature() * (2 * std::log(*most / *least) + tail * tail));
    }
  }

  double more_bytes_per_cell(const Setup &setup)
  {
    const OutputSettings &output = setup.output;
    const double coarsening = output.coarsening;
    constexpr double bytes_for_vtu = 1200; // for each cell, as are those for the assembled operator
    constexpr double bytes_for_assembly = 4000;
    const double for_output =
        output.writes_vtu && coarsening > 0 ? bytes_for_vtu / (coarsening * coarsening) : 0;
    return for_output +
           (setup.solver.transport == TransportMethod::assembled ? bytes_for_assembly : 0);
  }

  Mesh first_mesh(const Setup &setup)
  {
    const MeshSettings &settings = setup.mesh;
    if (!setup.is_device)
    {
      Mesh mesh = settings.mesh();
      check_memory(mesh.n_x(), mesh.n_v(), more_bytes_per_cell(setup));
      return mesh;
    }
    constexpr Fineness fineness = {/*share=*/0.2, /*growth=*/0.12, /*least_cells=*/60};
    // There are four cells to a thermal velocity. Their number is rounded up so that the blocks of
    // the sweep need no padding.
    constexpr double cells_per_thermal_velocity = 4;
    constexpr double multiple = 2 * Layout::n_lanes;
    const double v_max = choose_largest_speed(setup);
    const double wanted = cells_per_thermal_velocity * 2 * v_max / setup.model.alpha;
    const double n_v = settings.n_v ? *settings.n_v : multiple * std::ceil(wanted / multiple);
    const Vector nodes =
        device_nodes(setup, fineness,
                     [&setup](const Vector &trial, const double bias)
                     {
                       return solve_drift_diffusion(
                           Problem(setup.at_bias(bias), {trial, setup.model.alpha, /*n_v=*/2}));
                     });
    check_memory(double(nodes.size()), n_v, more_bytes_per_cell(setup));
    return {nodes, v_max, static_cast<unsigned int>(n_v), settings.element};
  }
}
