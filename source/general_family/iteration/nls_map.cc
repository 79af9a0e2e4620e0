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
  }

  template <int dim>
  void NlsMap<dim>::begin(const Stage &new_stage, const IterationLimits &new_limits,
                          const bool new_has_second_try, State &new_result)
  {
    stage = new_stage;
    limits = new_limits;
    has_second_try = new_has_second_try;
    result = &new_result;
    seconds = 0;
    n_applied = n_far = 0;
    terminal_fluxes.clear();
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

  // The largest change of a terminal's current since the last application, relative to the largest
  // current. At no bias there is no current to compare with, so the thermal flux is added.
  template <int dim>
  double NlsMap<dim>::current_change(const double thermal)
  {
    const Setup &setup = problem.setup;
    const bool is_steady_device = setup.is_device && stage.shift == 0;
    const Vector fluxes = is_steady_device ? terminals.steady_fluxes(result->fluxes)
                                           : terminals.contact_fluxes(result->fluxes);
    Vector round_off(fluxes.size());
    for (const Setup::Contact &contact : setup.contacts)
      round_off[contact.terminal] +=
          is_steady_device ? 0
                           : 1e-13 * contact.density * (dim == 1 ? 1 : contact.to - contact.from);

    const double scale = largest_magnitude(fluxes) + 0.1 * thermal;
    double largest = 0;
    for (std::size_t k = 0; k < terminal_fluxes.size(); ++k)
      largest = std::max(largest, std::abs(fluxes[k] - terminal_fluxes[k]) /
                                      (scale + round_off[k] / limits.tolerance));
    terminal_fluxes = fluxes;
    return largest;
  }

  // On entry, the evaluation's residual is the change of the unknowns.
  template <int dim>
  void NlsMap<dim>::judge_error(const Vector &y, const Vector &image, const double of_currents,
                                Evaluation &evaluation)
  {
    constexpr double limit_of_linearity = 0.3;
    if (evaluation.residual > limit_of_linearity)
    {
      const double passive = passive_density(problem, stage.vacuum);
      evaluation.is_far = weighted_distance(reciprocal_scales(problem, image, passive), y, image,
                                            problem.space.ranks) > limit_of_linearity;
    }
    const double change =
        std::exchange(evaluation.residual, std::max(evaluation.residual, of_currents));
    evaluation.error = contraction.error_per_change() * evaluation.residual;

    if (dim == 1 || stage.shift > 0)
      return;

    // A plane's accelerator misses the fine structure in the energy. That part of the error fades
    // slowly, and the quick gains of the first sweeps hide it. It is slowest among the few fast
    // electrons that cross a barrier, which only the currents show.
    if (problem.setup.scattering)
      evaluation.error = std::max({evaluation.error, 2 * change, 4 * of_currents});

    // A sweep takes an electron through one bounce, and errors last until it collides. In a long
    // channel the current is a tiny part of f, so the first sweep tells nothing.
    if (problem.setup.is_device)
    {
      const double bounces = terminals.bounces(problem.layout().parts(image).density);
      evaluation.error =
          std::max(evaluation.error,
                   n_applied == 1 ? 2 * limits.tolerance
                                  : 0.5 * bounces * std::max(of_currents, 0.5 * last_of_currents));
    }
    last_of_currents = of_currents;
  }

  // Mixing is off while the change is large, and the bare iteration may then swing for ever. In a
  // plane it can also wander at random, for a time that round-off decides.
  template <int dim>
  void NlsMap<dim>::restrain(const Vector &y, Vector &image, Evaluation &evaluation)
  {
    constexpr unsigned int most_undamped = 4;
    constexpr unsigned int most_far = 15;
    n_far = evaluation.is_far ? n_far + 1 : 0;
    if (dim > 1 && has_second_try && n_far > most_far)
      evaluation.error = evaluation.residual = HUGE_VAL;
    else if (n_far > most_undamped)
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
    const MeansWatcher watcher = corrector->prepare(stage, y);
    const Stopwatch watch;
    sweep.solve(stage, y, image, *result, watcher);
    seconds += watch.seconds();
    corrector->correct(stage, sweep, y, image, *result);

    constexpr double allowed_shift = 0.5; // of the potential
    terminals.follow(problem.layout().parts(image).potential, allowed_shift);
    const double thermal = thermal_flux(problem.layout().parts(image).density);
    const double of_currents = current_change(thermal);
    stage.vacuum = vacuum_density(problem, thermal + 0.1 * largest_magnitude(terminal_fluxes));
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
      judge_error(y, image, of_currents, evaluation);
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
