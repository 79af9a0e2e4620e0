#include "general_family/plane/plane_calculation.h"

#include "calculation/compared_values.h"
#include "output/terminal_columns.h"

namespace boltzsweep::general
{
  std::string describe_plane_grid(const Setup &setup, const Grid &grid)
  {
    return std::to_string(grid.n_x()) + " x " + std::to_string(grid.n_y()) + " cells; " +
           describe_momenta(setup, grid);
  }

  PlaneCalculation::PlaneCalculation(const Setup &setup, const Grid &grid,
                                     const SolverSettings &settings, const Family::Purpose purpose,
                                     PlaneGuess &guess, VelocityCurves & /*curves*/)
      : GeneralCalculation(setup, grid, settings, purpose),
        guess(guess)
  {
  }

  Vector PlaneCalculation::currents() const
  {
    Vector values = problem.terminal_fluxes(present->fluxes);
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = 0 - current_unit() * (values[k] + present->displacement[k]);
    return values;
  }

  Answer PlaneCalculation::answer() const
  {
    Answer answer;
    answer.currents = currents();
    answer.is_at_rest = is_at_rest();
    answer.current_floor = current_floor(setup, answer.is_at_rest, thermal_current());
    return answer;
  }

  Record PlaneCalculation::totals(const StepTrial &last) const
  {
    Record columns = integrals();
    const Vector values = currents();
    for (std::size_t k = 0; k < values.size(); ++k)
      columns.emplace_back(current_prefix + setup.terminals[k], values[k]);
    append(columns, diagnostics(last));
    return columns;
  }

  Record PlaneCalculation::mesh_columns() const
  {
    return {{"x_cells", double(grid().n_x())},
            {"y_cells", double(grid().n_y())},
            {"v_cells", double(grid().n_v)}};
  }

  std::vector<std::pair<std::string, double>> PlaneCalculation::compared_columns() const
  {
    return compared_history(setup, answer().current_floor, setup.length);
  }

  std::vector<Record> PlaneCalculation::profiles() const
  {
    std::vector<Record> rows;
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
      rows.push_back(
          {{"x", problem.space.cells[i].centre().x},
           {"y", problem.space.cells[i].centre().y},
           {"density", setup.units.density * cell_mean<2>(present->parts().density, i)}});
    return rows;
  }

  std::string PlaneCalculation::description() const
  {
    return setup.is_device ? "Mesh: " + describe_plane_grid(setup, grid()) : "";
  }
}
