#include "general_family/iteration/nls_map.h"

#include "base/magnitude.h"
#include "general_family/discretization/floating_well.h"
#include "general_family/iteration/scales.h"

#include <boltzsweep/base/stopwatch.h>

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  template <int dim>
  NlsMap<dim>::NlsMap(const Problem<dim> &problem, std::unique_ptr<Corrector<dim>> corrector)
      : sweep(problem),
        corrector(std::move(corrector)),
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

  // The largest change of a terminal's current since the last application, relative to the largest
  // current.
  template <int dim>
  double NlsMap<dim>::current_change(const Vector &image)
  {
    const Setup &setup = problem.setup;
    Vector fluxes = problem.terminal_fluxes(result->fluxes);

    // A current is the difference of two thermal fluxes, and has their round-off.
    Vector round_off(fluxes.size());
    for (const Setup::Contact &contact : setup.contacts)
      round_off[contact.terminal] +=
          1e-13 * contact.density * (dim == 1 ? 1 : contact.to - contact.from);

    // In a steady state one end's current implies the other's, which may drown in that.
    if (dim == 1 && stage.shift == 0 &&
        !floating_cell(problem, problem.layout().parts(image).density))
      fluxes[1 - quietest_contact(setup)] = 0;

    // At no bias there is no current to compare with.
    const double scale = largest_magnitude(fluxes) +
                         0.1 * problem.thermal_flux(problem.layout().parts(image).density);
    double largest = 0;
    for (std::size_t k = 0; k < terminal_fluxes.size(); ++k)
      largest = std::max(largest, std::abs(fluxes[k] - terminal_fluxes[k]) /
                                      (scale + round_off[k] / limits.tolerance));
    terminal_fluxes = fluxes;
    return largest;
  }

  // On entry, the evaluation's residual is the change of the unknowns.
  template <int dim>
  void NlsMap<dim>::judge_error(const Vector &y, const Vector &image, Evaluation &evaluation)
  {
    constexpr double limit_of_linearity = 0.3;
    if (evaluation.residual > limit_of_linearity)
    {
      const double passive = passive_density(problem, problem.layout().parts(image).density);
      evaluation.is_far = weighted_distance(reciprocal_scales(problem, image, passive), y, image,
                                            problem.space.ranks) > limit_of_linearity;
    }
    evaluation.residual = std::max(evaluation.residual, current_change(image));

    // A plane's accelerator misses the fine structure in the energy. That part of the error fades
    // slowly, and the quick gains of the first sweeps hide it.
    const double least_factor = dim > 1 && problem.setup.scattering && stage.shift == 0 ? 2 : 0;
    evaluation.error = std::max(contraction.error_per_change(), least_factor) * evaluation.residual;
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
  Evaluation NlsMap<dim>::apply(const Vector &y, Vector &image)
  {
    Assert(result != nullptr, dealii::ExcMessage("begin() comes first"));
    const Communicator &ranks = problem.space.ranks;
    const MeansWatcher watcher = corrector->prepare(stage, y);
    const Stopwatch watch;
    sweep.solve(stage, y, image, *result, watcher);
    seconds += watch.seconds();
    corrector->correct(stage, sweep, y, image, *result);

    scales = reciprocal_scales(problem, image);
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
