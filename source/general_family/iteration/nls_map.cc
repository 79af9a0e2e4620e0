#include "general_family/iteration/nls_map.h"

#include "base/magnitude.h"
#include "calculation/terminal_values.h"
#include "general_family/iteration/scales.h"

#include <boltzsweep/base/stopwatch.h>

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  template <int dim>
  NlsMap<dim>::NlsMap(const Problem<dim> &problem, std::unique_ptr<Corrector<dim>> corrector)
      : sweep(problem),
        corrector(std::move(corrector)),
        terminals(problem),
        problem(problem)
  {
    if (problem.holes)
      holes.emplace(problem);
  }

  template <int dim>
  void NlsMap<dim>::begin(const Stage &new_stage, const IterationLimits &new_limits,
                          State &new_result)
  {
    stage = new_stage;
    limits = new_limits;
    result = &new_result;
    seconds = 0;
    n_applied = n_far = 0;
    currents.clear();
  }

  template <int dim>
  double NlsMap<dim>::thermal_flux(const double *density) const
  {
    // At the usual tolerance the least flux is just resolved, and a tighter one would meet
    // round-off.
    constexpr double usual_tolerance = 1e-4;
    return std::max(terminals.thermal_flux(density),
                    least_resolved_flux(problem.setup) *
                        std::max(1., usual_tolerance / problem.setup.solver.tolerance));
  }

  template <int dim>
  double NlsMap<dim>::vacuum_near(const double *potential, const double *density)
  {
    terminals.follow(potential);
    return vacuum_density(problem, thermal_flux(density));
  }

  // Changes count relative to the largest current. That of the electrons is returned. At no bias
  // there is none to compare with, so the thermal flux is added.
  template <int dim>
  double NlsMap<dim>::watch_currents(const double thermal)
  {
    const Setup &setup = problem.setup;
    const bool is_steady_device = setup.is_device && stage.shift == 0;
    Vector fluxes = is_steady_device ? terminals.steady_fluxes(*result)
                                     : terminals.contact_fluxes(result->fluxes);
    const double largest = largest_magnitude(fluxes);
    for (std::size_t k = 0; k < result->hole_inflows.size(); ++k)
      fluxes[k] -= result->hole_inflows[k];
    Vector of_terminals(fluxes.size(),
                        std::max(largest, largest_magnitude(fluxes)) + 0.1 * thermal);
    for (const Contact &contact : setup.contacts)
    {
      const double carriers = holes && !contact.is_gate() ? setup.highest_density : contact.density;
      const double round_off = 1e-13 * carriers * (dim == 1 ? 1 : contact.to - contact.from);
      of_terminals[contact.terminal] += is_steady_device ? 0 : round_off / limits.tolerance;
    }
    currents.observe(std::move(fluxes), std::move(of_terminals));
    return largest;
  }

  // A sweep takes an electron through half a bounce, and its error lasts until it collides. With
  // phonons, the fine structure in the energy takes several sweeps even without bounces.
  template <int dim>
  double NlsMap<dim>::memory(const double *density) const
  {
    if (dim == 1 || !problem.setup.is_device || stage.shift > 0)
      return 0;
    return std::max(problem.setup.scattering ? 4. : 2., 0.5 * terminals.bounces(density));
  }

  // On entry, the evaluation's residual is the change of the unknowns.
  template <int dim>
  void NlsMap<dim>::judge_error(const Vector &y, const Vector &image, Evaluation &evaluation)
  {
    constexpr double limit_of_linearity = 0.3;
    if (evaluation.residual > limit_of_linearity)
    {
      const double passive = passive_density(problem, stage.vacuum);
      evaluation.is_far = weighted_distance(reciprocal_scales(problem, image, passive), y, image,
                                            problem.space.ranks) > limit_of_linearity;
    }
    const double change =
        std::exchange(evaluation.residual, std::max(evaluation.residual, currents.change()));

    // A plane's largest change lies in a single, thinly peopled cell, which hardly touches the
    // terminals or the potential.
    // Behind a p-n junction, such cells do not even carry a current.
    const double weight_of_cells = holes ? 0.05 : 0.3;
    if (const double steps = memory(problem.layout().parts(image).density); steps > 0)
      evaluation.error = std::max(weight_of_cells * change, std::min(currents.error(steps), 1.));
    else
      evaluation.error = contraction.error_per_change() * evaluation.residual;
  }

  // Mixing is off while the change is large, and the bare iteration may then swing for ever.
  template <int dim>
  void NlsMap<dim>::restrain(const Vector &y, Vector &image, const Evaluation &evaluation)
  {
    constexpr unsigned int most_undamped = 4;
    n_far = evaluation.is_far ? n_far + 1 : 0;
    if (n_far > most_undamped)
      view(image.data(), image.size()) =
          0.5 * (view(image.data(), image.size()) + view(y.data(), y.size()));
  }

  template <int dim>
  void NlsMap<dim>::sweep_at_fixed_density(Vector &unknowns)
  {
    Vector swept;
    const Stopwatch watch;
    sweep.solve(stage, unknowns, swept, *result);
    seconds += watch.seconds();
    return_density(problem, unknowns, 1, swept);
    problem.set_sums(swept);
    unknowns.swap(swept);
  }

  template <int dim>
  Evaluation NlsMap<dim>::apply(const Vector &y, Vector &image)
  {
    Assert(result != nullptr, dealii::ExcMessage("begin() comes first"));
    const Communicator &ranks = problem.space.ranks;
    if (n_applied == 0)
      stage.vacuum =
          vacuum_near(problem.layout().parts(y).potential, problem.layout().parts(y).density);
    if (holes)
    {
      holes->solve(problem.layout().parts(y), *result);
      stage.sink = &result->recombination;
    }
    const MeansWatcher watcher = corrector->prepare(stage, y, *result);
    const Stopwatch watch;
    sweep.solve(stage, y, image, *result, watcher);
    seconds += watch.seconds();
    corrector->correct(stage, sweep, y, image, *result);
    if (holes)
      holes->measure(problem.layout().parts(image).potential, *result);

    constexpr double allowed_shift = 0.5; // of the potential
    terminals.follow(problem.layout().parts(image).potential, allowed_shift);
    const double thermal = thermal_flux(problem.layout().parts(image).density);
    stage.vacuum = vacuum_density(problem, thermal + 0.1 * watch_currents(thermal));
    scales = reciprocal_scales(problem, image, stage.vacuum);
    const double change = weighted_distance(scales, y, image, ranks);
    if (n_applied > 0)
      contraction.observe(weighted_distance(scales, image, last_image, ranks) /
                              weighted_distance(scales, y, last_y, ranks),
                          n_applied == 1);
    last_y.assign(y.begin(), y.begin() + scales.size());
    last_image.assign(image.begin(), image.begin() + scales.size());
    ++n_applied;

    Evaluation evaluation;
    evaluation.error = evaluation.residual = change;
    if (corrector->measures_error())
      judge_error(y, image, evaluation);
    restrain(y, image, evaluation);

    // The unknowns are large, so they are copied only if the iteration may end here.
    if (evaluation.error <= limits.tolerance || evaluation.residual < limits.round_off_level)
      result->unknowns = image;
    return evaluation;
  }

  template <int dim>
  void NlsMap<dim>::serialize(Archive &archive)
  {
    contraction.serialize(archive);
    corrector->serialize(archive);
  }

  template class NlsMap<1>;
  template class NlsMap<2>;
}
