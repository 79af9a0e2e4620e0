// What users read of a LineCalculation.

#include "calculation/compared_values.h"
#include "calculation/device_description.h"
#include "general_family/line/line_calculation.h"
#include "general_family/results/line_electrons.h"
#include "meshing/error_norm.h"
#include "output/cell_table.h"
#include "output/plane_field.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep::general
{
  namespace
  {
    const VtuNames energy_files("energy");

    DeviceCells cells_of(const Problem<1> &problem, const Vector &free_paths)
    {
      DeviceCells cells;
      for (std::size_t i = 0; i < problem.n_cells(); ++i)
      {
        cells.doping.push_back(cell_mean<1>(problem.electrostatics.doping.data(), i));
        cells.collision_rates.push_back(problem.setup.model.alpha / free_paths[i]);
      }
      return cells;
    }

    // The value of phase_space_value() anywhere.
    double phase_space_at(const Problem<1> &problem, const State &state, const Vector &v_nodes,
                          const double x, const double v)
    {
      const Hats along_x(problem.space.nodes[0], x), along_v(v_nodes, v);
      double sum = 0;
      for (const unsigned int corner : {0, 1, 2, 3})
        sum += along_x.share(corner % 2) * along_v.share(corner / 2) *
               phase_space_value(problem, state, along_x.first, along_v.first, corner);
      return sum;
    }
  }

  std::string describe_line_grid(const Setup &setup, const Grid &grid)
  {
    return std::to_string(grid.n_x()) + " cells, " + describe_widths(grid.x_nodes) + "; " +
           describe_momenta(setup, grid);
  }

  bool LineCalculation::shows_coarse_mesh() const
  {
    constexpr double most_negative_share = 0.02;
    const std::size_t n_points = problem.momenta.size();
    const double *density = present->parts().density;
    const double negligible = 1e-6 * view(density, problem.n_places()).maxCoeff();
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
    {
      double negative = 0;
      double total = 0;
      for (const unsigned int half : {0, 1})
        for (std::size_t point = 0; point < n_points; ++point)
        {
          const double electrons = problem.momenta.weights[point] *
                                   (present->f[problem.first_value(cell, half, 0) + point] +
                                    present->f[problem.first_value(cell, half, 1) + point]);
          negative += std::max(-electrons, 0.);
          total += std::abs(electrons);
        }
      if (negative > most_negative_share * std::max(total, negligible))
        return true;
    }
    return false;
  }

  Vector LineCalculation::currents() const
  {
    const Vector inward = terminal_fluxes();
    return {current_unit() * inward[0], 0 - current_unit() * inward[1]};
  }

  Answer LineCalculation::answer() const
  {
    Answer answer = answer_with(currents());
    answer.loss = current_unit() * present->loss_flux;
    answer.profiles = compared_profiles(setup, profiles_of(problem, *present), setup.length);
    return answer;
  }

  Record LineCalculation::totals(const StepTrial &last) const
  {
    Record columns = integrals();
    const Vector values = currents();
    append(columns, {{"current_left", values[0]}, {"current_right", values[1]}});
    append(columns, diagnostics(last));
    return columns;
  }

  Record LineCalculation::terminal_columns() const
  {
    const Vector values = currents();
    return {{"total_current_left", values[0] + current_unit() * present->displacement[0]},
            {"total_current_right", values[1] - current_unit() * present->displacement[1]}};
  }

  Record LineCalculation::mesh_columns() const
  {
    return device_record(setup, cells_of(problem, guess_equations.free_paths()), grid(),
                         setup.model.alpha * grid().v_max);
  }

  std::vector<Record> LineCalculation::kinetic_profiles() const
  {
    return profiles_of(problem, *present);
  }

  std::string LineCalculation::description() const
  {
    return describe_device(setup, cells_of(problem, guess_equations.free_paths()),
                           describe_line_grid(setup, grid()));
  }

  // f is compared after its sum over the slices, at the centres of the finer cells.
  Record LineCalculation::errors_against(const Calculation &reference) const
  {
    const auto &finer = dynamic_cast<const LineCalculation &>(reference);
    const Vector &x_nodes = finer.grid().x_nodes;
    const Vector v_nodes = phase_space_nodes(finer.problem);
    const Vector own_v_nodes = phase_space_nodes(problem);
    BoxFunction<2> exact_f({x_nodes, v_nodes}, 0);
    exact_f.set(
        [&, n_x = x_nodes.size() - 1](const std::size_t box, unsigned int)
        {
          double mean = 0;
          for (const unsigned int corner : {0, 1, 2, 3})
            mean += 0.25 *
                    phase_space_value(finer.problem, *finer.present, box % n_x, box / n_x, corner);
          return mean;
        });
    const SquaredError of_f = exact_f.error_of(
        [&](const auto &point)
        { return phase_space_at(problem, *present, own_v_nodes, point[0], point[1]); });

    // The field is of second order at the centres, and on the line between two of them.
    Vector centres, fields;
    for (std::size_t i = 0; i + 1 < x_nodes.size(); ++i)
    {
      centres.push_back(0.5 * (x_nodes[i] + x_nodes[i + 1]));
      fields.push_back(finer.problem.field(finer.present->parts().potential, i, 0));
    }
    const SquaredError of_field =
        BoxFunction<1>({grid().x_nodes}, 0)
            .set([this](const std::size_t i, unsigned int)
                 { return problem.field(present->parts().potential, i, 0); })
            .error_against([&](const auto &x)
                           { return Hats(centres, x[0]).interpolate(fields.data()); });
    return {{"distribution_error", of_f.relative()}, {"field_error", of_field.relative()}};
  }

  void LineCalculation::write_snapshot(const double label)
  {
    if (!snapshot_labels.empty() && snapshot_labels.back() == label)
      return;
    snapshot_labels.push_back(label);
    const std::filesystem::path directory = setup.output.directory;
    const Vector &nodes = grid().x_nodes;
    write_cell_table(nodes, profiles_of(problem, *present), VtuSeries(directory, profile_files),
                     snapshot_labels);
    if (setup.output.coarsening == 0)
      return;
    const CornerValues f =
        [this](const std::size_t cell, const std::size_t row, const unsigned int corner)
    { return phase_space_value(problem, *present, cell, row, corner); };
    write_plane_fields(nodes, phase_space_nodes(problem), {{"f", {f}}},
                       VtuSeries(directory, phase_space_files), snapshot_labels);
    if (!setup.scattering)
      return;
    const EnergyDistribution spectrum(problem, *present);
    const CornerValues electrons =
        [&spectrum](const std::size_t cell, const std::size_t row, const unsigned int corner)
    { return spectrum.values[2 * cell + corner % 2][row + corner / 2]; };
    write_plane_fields(nodes, spectrum.energies, {{"electrons", {electrons}}},
                       VtuSeries(directory, energy_files), snapshot_labels);
  }

  void LineCalculation::remove_later_snapshots() const
  {
    const std::filesystem::path directory = setup.output.directory;
    const bool has_planes = setup.output.coarsening > 0;
    VtuSeries(directory, profile_files).shorten_to(snapshot_labels);
    VtuSeries(directory, phase_space_files).shorten_to(has_planes ? snapshot_labels : Vector());
    VtuSeries(directory, energy_files)
        .shorten_to(has_planes && setup.scattering ? snapshot_labels : Vector());
  }
}
