// What users read of a PlaneCalculation.

#include "calculation/compared_values.h"
#include "calculation/device_description.h"
#include "general_family/discretization/gather_cells.h"
#include "general_family/plane/plane_calculation.h"
#include "general_family/results/plane_norms.h"
#include "general_family/results/plane_snapshots.h"
#include "output/terminal_columns.h"

namespace boltzsweep::general
{
  namespace
  {
    DeviceCells cells_of(const Problem<2> &problem)
    {
      Vector doping, rates;
      for (std::size_t i = 0; i < problem.n_cells(); ++i)
      {
        doping.push_back(cell_mean<2>(problem.electrostatics.doping.data(), i));
        rates.push_back(problem.setup.model.alpha / problem.collisions(i).free_path());
      }
      return {gather_cells(problem.space, doping.data(), 1),
              gather_cells(problem.space, rates.data(), 1)};
    }
  }

  std::string describe_plane_grid(const Setup &setup, const Grid &grid)
  {
    return std::to_string(grid.n_x()) + " x " + std::to_string(grid.n_y()) + " cells, " +
           describe_widths(grid.x_nodes) + " and " + describe_widths(grid.y_nodes, "high") + "; " +
           describe_momenta(setup, grid);
  }

  std::optional<PlaneMesher::Error> PlaneCalculation::known_error() const
  {
    if (!is_corrected || !is_settled)
      return std::nullopt;

    // The bias that is read from a state has round-off.
    std::optional<double> nearest;
    for (const double voltage : setup.voltages)
      if (!nearest || std::abs(voltage - bias()) < std::abs(*nearest - bias()))
        nearest = voltage;
    return mesher.error_on(problem.space.nodes, nearest);
  }

  Vector PlaneCalculation::flux_corrections() const
  {
    const std::optional<PlaneMesher::Error> error = known_error();
    Vector corrections = error ? error->of_currents : Vector();
    view(corrections.data(), corrections.size()) *= largest_magnitude(terminal_fluxes());
    return corrections;
  }

  Vector PlaneCalculation::charges() const
  {
    Vector values = GeneralCalculation::charges();
    if (const std::optional<PlaneMesher::Error> error = known_error())
      view(values.data(), values.size()) -= view(error->of_charges.data(), values.size());
    return values;
  }

  Vector PlaneCalculation::currents(const bool with_corrections) const
  {
    Vector values = terminal_fluxes();
    if (const Vector corrections = flux_corrections(); with_corrections)
      view(values.data(), corrections.size()) += view(corrections.data(), corrections.size());
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = 0 - current_unit() * (values[k] + present->displacement[k]);
    return values;
  }

  const PlaneElectrons &PlaneCalculation::electrons() const
  {
    if (!known_electrons || time_of_electrons != time())
      known_electrons.emplace(problem, system, *present);
    time_of_electrons = time();
    return *known_electrons;
  }

  // Without f, the velocities and the temperature would cost a sweep, so they are left out.
  Answer PlaneCalculation::answer() const
  {
    Answer answer = answer_with(currents());
    if (is_corrected)
      answer.uncorrected = {currents(/*with_corrections=*/false), GeneralCalculation::charges()};
    const CellColumns columns =
        present->shape->n_values > 0
            ? profile_columns(problem, *present, electrons().moments)
            : profile_columns(problem, *present, std::vector<Moments<2>>(problem.n_cells()));
    answer.profiles = compared_profiles(setup, gather_rows(problem.space, columns), setup.length);
    return answer;
  }

  Record PlaneCalculation::totals(const StepTrial &last) const
  {
    Record columns = integrals();
    if (!setup.is_device)
      append(columns, norm_and_energies(problem, *present));
    const Vector values = currents();
    for (std::size_t k = 0; k < values.size(); ++k)
      columns.emplace_back(current_prefix + setup.terminals[k], values[k]);
    append(columns, diagnostics(last));
    return columns;
  }

  Record PlaneCalculation::exact_errors(const double time) const
  {
    return errors_against_exact(problem, *present, time);
  }

  Record PlaneCalculation::mesh_columns() const
  {
    const double v_max = setup.model.alpha * grid().v_max;
    Record columns = setup.is_device ? device_record(setup, cells_of(problem), grid(), v_max)
                                     : mesh_record(setup, grid(), v_max);
    append(columns, plane_record(setup));
    return columns;
  }

  std::vector<Record> PlaneCalculation::kinetic_profiles() const
  {
    return gather_rows(problem.space, profile_columns(problem, *present, electrons().moments));
  }

  Record PlaneCalculation::errors_against(const Calculation &reference) const
  {
    const auto &finer = dynamic_cast<const PlaneCalculation &>(reference);
    return errors_against_finer({problem, system, *present},
                                {finer.problem, finer.system, *finer.present});
  }

  std::string PlaneCalculation::description() const
  {
    return setup.is_device
               ? describe_device(setup, cells_of(problem), describe_plane_grid(setup, grid()))
               : "";
  }

  void PlaneCalculation::write_snapshot(const double label)
  {
    if (!snapshot_labels.empty() && snapshot_labels.back() == label)
      return;
    snapshot_labels.push_back(label);
    write_plane_snapshot(problem, *present, electrons(), snapshot_labels);
  }

  void PlaneCalculation::remove_later_snapshots() const
  {
    shorten_plane_snapshots(setup, snapshot_labels);
  }
}
