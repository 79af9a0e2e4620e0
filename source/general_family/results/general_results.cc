// What users read of a GeneralCalculation.

#include "calculation/compared_values.h"
#include "calculation/device_description.h"
#include "general_family/general_calculation.h"
#include "general_family/results/fields.h"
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
        cells.doping.push_back(cell_mean<1>(problem.doping, i));
        cells.collision_rates.push_back(problem.setup.model.alpha / free_paths[i]);
      }
      return cells;
    }

    // The interval of `nodes` that holds `place`, and the share of it that lies before that place.
    std::pair<std::size_t, double> locate(const Vector &nodes, const double place)
    {
      const Hats hats(nodes, place);
      return {hats.first, hats.second_share};
    }

    // The value of phase_space_value() anywhere.
    double phase_space_at(const Problem<1> &problem, const State &state, const Vector &v_nodes,
                          const double x, const double v)
    {
      const auto [cell, along_x] = locate(problem.space.nodes[0], x);
      const auto [row, along_v] = locate(v_nodes, v);
      double sum = 0;
      for (const unsigned int corner : {0, 1, 2, 3})
        sum += (corner % 2 == 0 ? 1 - along_x : along_x) *
               (corner / 2 == 0 ? 1 - along_v : along_v) *
               phase_space_value(problem, state, cell, row, corner);
      return sum;
    }
  }

  std::string describe_grid(const Setup &setup, const Grid &grid)
  {
    const double energy =
        setup.model.thermal_potential() * band_of(setup).energy(grid.v_max * grid.v_max);
    return std::to_string(grid.n_x()) + " x " + std::to_string(grid.n_v) + " cells" +
           (setup.scattering ? " and " + std::to_string(grid.n_v / 2) + " slices, " : ", ") +
           describe_widths(grid.x_nodes) + ", up to " + short_text(energy) + " eV";
  }

  // What a bias of kT/q drives through the resistance of collisions and that of the flight over the
  // highest barrier.
  double GeneralCalculation::thermal_current() const
  {
    const Vector free_paths = guess_equations.free_paths();
    double of_collisions = 0;
    double of_flight = 0;
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
    {
      const double density = std::abs(cell_mean<1>(present->unknowns.density, i)) + 1e-300;
      of_collisions += problem.space.cells[i].widths[0] / (free_paths[i] * density);
      of_flight = std::max(of_flight, std::sqrt(2 * M_PI) / density);
    }
    return current_unit() / (of_collisions + of_flight);
  }

  bool GeneralCalculation::shows_coarse_mesh() const
  {
    constexpr double most_negative_share = 0.02;
    const std::size_t n_points = problem.momenta.size();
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
      if (negative > most_negative_share * total)
        return true;
    }
    return false;
  }

  Answer GeneralCalculation::answer() const
  {
    Answer answer;
    answer.currents = {current_unit() * present->fluxes.front(),
                       current_unit() * present->fluxes.back()};
    answer.loss = current_unit() * present->loss_flux;
    answer.is_at_rest =
        std::abs(bias() - setup.contacts[1 - setup.swept_terminal].bias(0, 0, time())) < 1e-12;
    answer.current_floor = current_floor(setup, answer.is_at_rest, thermal_current());
    answer.profiles = compared_profiles(setup, profiles_of(problem, *present), setup.length);
    return answer;
  }

  Record GeneralCalculation::totals(const StepTrial &last) const
  {
    double mass = 0;
    double field_squared = 0;
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
    {
      const double width = problem.space.cells[i].widths[0];
      mass += width * cell_mean<1>(present->unknowns.density, i);
      field_squared += width * std::pow(problem.space.field(present->unknowns.potential, i, 0), 2);
    }
    return {
        {"mass", setup.units.sheet_density * mass},
        {"field_norm", setup.model.thermal_potential() * std::sqrt(field_squared)},
        {"current_left", current_unit() * present->fluxes.front()},
        {"current_right", current_unit() * present->fluxes.back()},
        {"velocity_loss", current_unit() * present->loss_flux},
        {"observed_rate", last.report.contraction > 0 ? last.report.contraction : std::nan("")}};
  }

  Record GeneralCalculation::terminal_columns() const
  {
    return {{"total_current_left",
             current_unit() * (present->fluxes.front() + present->displacement[0])},
            {"total_current_right",
             current_unit() * (present->fluxes.back() - present->displacement[1])}};
  }

  Record GeneralCalculation::drift_diffusion_columns() const
  {
    return drift_diffusion ? drift_diffusion->totals() : Record();
  }

  Record GeneralCalculation::mesh_columns() const
  {
    return device_record(setup, cells_of(problem, guess_equations.free_paths()), grid().n_v,
                         setup.model.alpha * grid().v_max);
  }

  std::vector<std::pair<std::string, double>> GeneralCalculation::compared_columns() const
  {
    return compared_history(setup, answer().current_floor, setup.length);
  }

  double GeneralCalculation::bias() const
  {
    const unsigned int contact = setup.swept_terminal;
    if (!setup.is_bias_sweep())
      return setup.contacts[contact].bias(0, 0, time());
    const auto &face = problem.space.contact_faces[contact];
    return setup.model.thermal_potential() *
               present->unknowns.potential[problem.space.cells[face.cell].vertices[face.side]] -
           setup.contacts[contact].offset;
  }

  std::vector<Record> GeneralCalculation::profiles() const
  {
    std::vector<Record> rows = profiles_of(problem, *present);
    if (drift_diffusion)
      drift_diffusion->add_to(rows);
    return rows;
  }

  std::string GeneralCalculation::description() const
  {
    return describe_device(setup, cells_of(problem, guess_equations.free_paths()),
                           describe_grid(setup, grid()));
  }

  // f is compared after its sum over the slices, at the centres of the finer cells.
  Record GeneralCalculation::errors_against(const Calculation &reference) const
  {
    const auto &finer = dynamic_cast<const GeneralCalculation &>(reference);
    const Vector &x_nodes = finer.grid().x_nodes;
    const Vector v_nodes = phase_space_nodes(finer.problem);
    const Vector own_v_nodes = phase_space_nodes(problem);
    Vector centres, fields;
    std::array<double, 2> distribution = {}; // the squared norms of the error and of the reference
    for (std::size_t i = 0; i + 1 < x_nodes.size(); ++i)
    {
      const double x = centres.emplace_back(0.5 * (x_nodes[i] + x_nodes[i + 1]));
      fields.push_back(finer.problem.space.field(finer.present->unknowns.potential, i, 0));
      for (std::size_t row = 0; row + 1 < v_nodes.size(); ++row)
      {
        const double v = 0.5 * (v_nodes[row] + v_nodes[row + 1]);
        const double area = (x_nodes[i + 1] - x_nodes[i]) * (v_nodes[row + 1] - v_nodes[row]);
        const double exact = phase_space_at(finer.problem, *finer.present, v_nodes, x, v);
        distribution[0] +=
            area * std::pow(phase_space_at(problem, *present, own_v_nodes, x, v) - exact, 2);
        distribution[1] += area * exact * exact;
      }
    }

    // The field is of second order at the centres, and on the line between two of them.
    std::array<double, 2> field = {};
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
    {
      const auto &cell = problem.space.cells[i];
      const double exact =
          Hats(centres, cell.lower[0] + 0.5 * cell.widths[0]).interpolate(fields.data());
      field[0] +=
          cell.volume * std::pow(problem.space.field(present->unknowns.potential, i, 0) - exact, 2);
      field[1] += cell.volume * exact * exact;
    }
    return {{"distribution_error", std::sqrt(distribution[0] / distribution[1])},
            {"field_error", std::sqrt(field[0] / field[1])}};
  }

  void GeneralCalculation::write_snapshot(const double label)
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
    write_plane_field(
        nodes, phase_space_nodes(problem), "f",
        [this](const std::size_t cell, const std::size_t row, const unsigned int corner)
        { return phase_space_value(problem, *present, cell, row, corner); },
        VtuSeries(directory, phase_space_files), snapshot_labels);
    if (!setup.scattering)
      return;
    const EnergyDistribution spectrum(problem, *present);
    write_plane_field(
        nodes, spectrum.energies, "electrons",
        [&spectrum](const std::size_t cell, const std::size_t row, const unsigned int corner)
        { return spectrum.values[2 * cell + corner % 2][row + corner / 2]; },
        VtuSeries(directory, energy_files), snapshot_labels);
  }

  void GeneralCalculation::remove_later_snapshots() const
  {
    const std::filesystem::path directory = setup.output.directory;
    const bool has_planes = setup.output.coarsening > 0;
    VtuSeries(directory, profile_files).shorten_to(snapshot_labels);
    VtuSeries(directory, phase_space_files).shorten_to(has_planes ? snapshot_labels : Vector());
    VtuSeries(directory, energy_files)
        .shorten_to(has_planes && setup.scattering ? snapshot_labels : Vector());
  }
}
