// What users read of a PaperCalculation.

#include "calculation/compared_values.h"
#include "calculation/device_description.h"
#include "calculation/terminal_values.h"
#include "meshing/nodes.h"
#include "paper_family/paper_calculation.h"
#include "paper_family/paper_family.h"

#include <boltzsweep/paper_family/contraction_estimates.h>
#include <boltzsweep/paper_family/norms.h>
#include <boltzsweep/paper_family/profiles.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    DeviceCells cells_of(const Problem &problem)
    {
      DeviceCells cells;
      for (unsigned int i = 0; i < problem.mesh().n_x(); ++i)
      {
        cells.doping.push_back(problem.doping()[i].mean);
        cells.collision_rates.push_back(problem.collision_frequency()[i].mean);
      }
      return cells;
    }

  }

  // What a bias of kT/q drives through the resistance of collisions and that of the flight over the
  // highest barrier.
  double PaperCalculation::thermal_current() const
  {
    const Model &model = current_problem().model();
    double of_collisions = 0;
    double of_flight = 0;
    for (unsigned int i = 0; i < mesh().n_x(); ++i)
    {
      const double density = std::abs(state().unknowns.density[i].mean) + 1e-300;
      of_collisions +=
          problem.collision_frequency()[i].mean * mesh().width(i) / (model.temperature() * density);
      of_flight =
          std::max(of_flight, model.epsilon * std::sqrt(2 * M_PI) / (model.alpha * density));
    }
    return setup.units.current / (of_collisions + of_flight);
  }

  Answer PaperCalculation::answer() const
  {
    const Model &model = current_problem().model();
    const Units &units = setup.units;
    const double current_unit = units.current / model.epsilon;
    Answer answer;
    answer.currents = {current_unit * state().face_flux.front(),
                       current_unit * state().face_flux.back()};
    answer.loss = current_unit * state().loss_flux;
    answer.is_at_rest = std::abs(bias()) < 1e-12;
    answer.current_floor = current_floor(setup, answer.is_at_rest, thermal_current());
    answer.profiles =
        compared_profiles(setup, profiles_of(problem, state(), units), mesh().length());
    answer.charges = charges();
    answer.imbalance = answer.currents[1] - answer.currents[0];
    return answer;
  }

  // Gauss' law gives the field at each end, from the mean field in the cell there.
  Vector PaperCalculation::charges() const
  {
    Vector values;
    for (unsigned int end = 0; end < 2 && setup.is_device; ++end)
    {
      const unsigned int i = end * (mesh().n_x() - 1);
      const double outward = 2. * end - 1;
      const Linear excess = state().unknowns.density[i] - problem.doping()[i];
      values.push_back(charge_unit(setup) *
                       (outward * state().unknowns.field[i] / setup.model.charge_factor() +
                        0.5 * mesh().width(i) * excess.at(outward / 3)));
    }
    return values;
  }

  Record PaperCalculation::totals(const StepTrial &last) const
  {
    Record record = totals_of(current_problem(), state(), setup.units);
    const auto estimates = estimate_contraction(problem, state().unknowns.field, last.rate);
    const double missing = std::nan("");
    const auto if_solved = [&](const double value)
    { return last.report.sweeps > 0 ? value : missing; };
    append(record,
           {{"observed_rate", last.report.contraction > 0 ? last.report.contraction : missing},
            {"estimate_nls_1", if_solved(estimates.nls_1)},
            {"estimate_nls_2", if_solved(estimates.nls_2.value_or(missing))},
            {"estimate_nest", if_solved(estimates.nest)}});
    return record;
  }

  Record PaperCalculation::history_columns() const
  {
    if (!setup.output.writes_weighted_norms)
      return {};
    const auto [norm, distance] = weighted_norms(current_problem(), state());
    return {{"weighted_norm", setup.units.density * norm},
            {"distance_from_equilibrium", setup.units.density * distance}};
  }

  Record PaperCalculation::exact_errors(const double time) const
  {
    Record errors;
    if (setup.exact_distribution)
      errors.emplace_back("distribution_error",
                          relative_error(mesh(), state().f, *setup.exact_distribution, time));
    if (setup.exact_field)
      errors.emplace_back("field_error",
                          relative_error(mesh(), state().unknowns.field, *setup.exact_field, time));
    return errors;
  }

  Record PaperCalculation::terminal_columns() const
  {
    return total_currents_of(current_problem(), state(), setup.units);
  }

  Record PaperCalculation::mesh_columns() const
  {
    return setup.is_device ? device_record(setup, cells_of(problem), grid(), mesh().v_max())
                           : Record();
  }

  double PaperCalculation::bias() const
  {
    return current_problem().potential_rise() - setup.built_in_potential;
  }

  std::vector<Record> PaperCalculation::kinetic_profiles() const
  {
    return profiles_of(current_problem(), state(), setup.units);
  }

  PhaseSpaceMeans PaperCalculation::distribution() const
  {
    PhaseSpaceMeans f = {
        mesh().nodes(), {}, uniform_nodes(-mesh().v_max(), mesh().v_max(), mesh().n_v()), {}};
    for (unsigned int i = 0; i < mesh().n_x(); ++i)
      for (unsigned int j = 0; j < mesh().n_v(); ++j)
        f.values.push_back(setup.units.density * state().f.cell(i, j).level.mean);
    return f;
  }

  std::string PaperCalculation::description() const
  {
    return setup.is_device ? describe_device(setup, cells_of(problem),
                                             make_paper_family(setup)->describe(grid()))
                           : "";
  }

  Record PaperCalculation::errors_against(const Calculation &reference) const
  {
    const auto &finer = dynamic_cast<const PaperCalculation &>(reference);

    // f is compared on the finer mesh, where both are smooth in each cell.
    const Mesh &mesh = this->mesh();
    const auto distribution = [&](const double x, const double v, double /*t*/)
    {
      const unsigned int i = interval_of(mesh.nodes(), x);
      const auto j = static_cast<unsigned int>((v + mesh.v_max()) / mesh.dv());
      return state()
          .f.cell(i, j)
          .at(2 * (v - mesh.v(j)) / mesh.dv())
          .at(2 * (x - mesh.x(i)) / mesh.width(i));
    };
    // The field is of second order at the finer midpoints, and on the line between two of them.
    const auto field = [&](const double x, double /*v*/, double /*t*/)
    {
      const Mesh &fine = finer.mesh();
      const unsigned int i = interval_of(fine.nodes(), x);
      const unsigned int other =
          x < fine.x(i) ? std::max(i, 1U) - 1 : std::min(i + 1, fine.n_x() - 1);
      const Vector &values = finer.state().unknowns.field;
      return other == i ? values[i]
                        : values[i] + (values[other] - values[i]) * (x - fine.x(i)) /
                                          (fine.x(other) - fine.x(i));
    };
    const auto constant = Function::Time::independent;
    return {{"distribution_error",
             relative_error(finer.mesh(), finer.state().f, Function(distribution, constant), 0)},
            {"field_error",
             relative_error(mesh, state().unknowns.field, Function(field, constant), 0)}};
  }
}
