#include "adaptivity/device_nodes.h"

#include "meshing/cell_widths.h"
#include "model/doping_limits.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/meshing/grading.h>

#include <algorithm>
#include <utility>

namespace boltzsweep
{
  namespace
  {
    // Relative differences below this are taken for round-off.
    constexpr double round_off = 1e-9;

    // An undoped layer counts as barely doped, so that logarithms and Debye lengths are finite.
    double doping_at(const Setup &setup, const double x)
    {
      return std::max(std::abs(setup.model.doping(x, 0, 0)), lowest_doping / setup.units.density);
    }

    // Narrow the cells where the doping or the collision frequency changes. They need not be much
    // narrower than a Debye length, because electrons do not follow the doping over less than that.
    // Each contact has a boundary layer of a Debye length and another of a mean free path.
    void resolve_data(const Setup &setup, const double resolution, CellWidths &widths)
    {
      const Model &model = setup.model;
      double doping = doping_at(setup, 0);
      double frequency = model.collision_frequency(0, 0, 0);
      for (std::size_t k = 1; k < setup.samples.size(); ++k)
      {
        const double x = setup.samples[k];
        const double earlier_doping = std::exchange(doping, doping_at(setup, x));
        if (model.doping(x, 0, 0) * model.doping(setup.samples[k - 1], 0, 0) < 0) // a p-n junction
          widths.limit(x, resolution * model.debye_length(std::max(doping, earlier_doping)));
        const double earlier_frequency =
            std::exchange(frequency, model.collision_frequency(x, 0, 0));
        const double change = std::max(std::abs(std::log(doping / earlier_doping)),
                                       std::abs(std::log(frequency / earlier_frequency)));
        constexpr double least_change = 1e-6; // below it, the data count as constant
        if (change > least_change)
          widths.limit(x,
                       resolution * std::max((x - setup.samples[k - 1]) / change,
                                             model.debye_length(std::max(doping, earlier_doping))));
      }
      for (const double x : {0., setup.length})
        widths.limit(x, std::min(model.debye_length(doping_at(setup, x)),
                                 model.alpha / model.collision_frequency(x, 0, 0)));
    }

    // Narrow the cells where the density changes quickly or there is space charge at this bias. The
    // drift-diffusion solution on `nodes` shows those places cheaply.
    void resolve_solution(const Setup &setup, const double resolution, const Vector &nodes,
                          const std::optional<DriftDiffusionSolution> &solution, CellWidths &widths)
    {
      for (std::size_t i = 0; solution && i + 1 < nodes.size(); ++i)
      {
        const double left = solution->density[i];
        const double right = solution->density[i + 1];
        const double centre = 0.5 * (nodes[i] + nodes[i + 1]);
        const double holes = setup.holes ? solution->holes[i] + solution->holes[i + 1] : 0;
        const double charge =
            std::abs(0.5 * (left + right - holes) - setup.model.doping(centre, 0, 0));
        const double per_length =
            std::max(std::abs(std::log(right / left)) / (nodes[i + 1] - nodes[i]),
                     1 / setup.model.debye_length(charge));
        widths.limit(centre, resolution / per_length);
      }

      // A field that draws electrons out of a contact speeds the slowest up within a tiny distance.
      // Cells that do not resolve this give the current only to first order.
      constexpr double first_rise = 0.03; // of the potential over the contact's cell, in kT/q
      for (const auto &[end, next] :
           {std::pair<std::size_t, std::size_t>{0, 1}, {nodes.size() - 1, nodes.size() - 2}})
        if (const double rise = solution ? (solution->potential[next] - solution->potential[end]) /
                                               setup.model.thermal_potential()
                                         : 0;
            rise > 0 && !setup.beyond_paper.empty())
          widths.limit(nodes[end], first_rise * std::abs(nodes[next] - nodes[end]) / rise);
    }

    // Whether the contacts, the doping and the collision frequency are the same when seen from
    // either end.
    bool is_symmetric(const Setup &setup)
    {
      if (setup.contacts[0].type != setup.contacts[1].type)
        return false;
      constexpr int n = 1000;
      for (const Function *datum : {&setup.model.doping, &setup.model.collision_frequency})
        for (int k = 0; k < n; ++k)
        {
          const double x = 0.5 * setup.length * (k + M_SQRT1_2) / n; // misses round positions
          if (const double value = (*datum)(x, 0, 0);
              std::abs(value - (*datum)(setup.length - x, 0, 0)) > round_off * std::abs(value))
            return false;
        }
      return true;
    }

    Vector choose_nodes(const Setup &setup, const Fineness &fineness,
                        const DriftDiffusionSolver &solve)
    {
      const MeshSettings &settings = setup.mesh;
      if (!settings.x_nodes.empty())
      {
        Vector nodes = settings.given_nodes(0, setup.length, /*count=*/1);
        if (nodes.front() != 0 || std::abs(nodes.back() - setup.length) > round_off * setup.length)
          throw InputError("Mesh/X nodes", "they must reach from 0 to the device's length, " +
                                               short_text(setup.length, 10));
        return nodes;
      }
      if (!settings.relative_width.empty())
      {
        constexpr unsigned int default_cells = 200;
        return settings.given_nodes(0, setup.length, settings.n_x.value_or(default_cells));
      }

      CellWidths widths(setup.samples, fineness.growth, fineness.least_cells);
      resolve_data(setup, fineness.share, widths);
      const Vector trial = with_faces(widths.nodes(std::nullopt), setup.junctions);
      for (const double bias : setup.biases)
        resolve_solution(setup, fineness.share, trial, solve(trial, bias), widths);
      if (!is_symmetric(setup))
        return widths.nodes(settings.n_x);

      // A symmetric device gets a symmetric mesh, so that reversing the bias exactly reverses the
      // current.
      for (const double bias : setup.biases)
        resolve_solution(setup, fineness.share, trial, solve(trial, -bias), widths);
      const Vector nodes = widths.nodes(settings.n_x);
      Vector symmetric = nodes;
      for (std::size_t k = 1; k + 1 < nodes.size(); ++k)
        symmetric[k] = 0.5 * (nodes[k] + setup.length - nodes.rbegin()[k]);
      return symmetric;
    }
  }

  Vector device_nodes(const Setup &setup, const Fineness &fineness,
                      const DriftDiffusionSolver &solve)
  {
    return with_faces(choose_nodes(setup, fineness, solve), setup.junctions);
  }
}
