#include "general_family/accelerator/accelerator.h"

#include "base/magnitude.h"
#include "base/parallel.h"
#include "general_family/discretization/fitted_source.h"
#include "general_family/iteration/scales.h"
#include "output/archives.h"

namespace boltzsweep::general
{
  using Eigen::Index;
  using Eigen::VectorXd;

  template <int dim>
  Accelerator<dim>::Accelerator(const Problem<dim> &problem)
      : problem(problem),
        basis(problem),
        cells(problem, basis)
  {
  }

  template <int dim>
  void Accelerator<dim>::forget()
  {
    about.clear();
    holes_of_about.clear();
    system.reset();
    cells.clear();
    wells.reset();
    hole_response.reset();
  }

  template <int dim>
  void Accelerator<dim>::factorize(const Parts<const double> &unknowns)
  {
    if constexpr (dim > 1)
      if (!wells && problem.balances_lines(1) && problem.setup.is_steady())
        wells.emplace(problem);
    if (problem.holes)
      hole_response.emplace(problem, unknowns.density, potential_of_about, holes_of_about,
                            cells.shift);
    if (const bool has_levels = hole_response && hole_response->has_levels();
        !system || system->has_levels() != has_levels)
      system.emplace(problem, basis, cells, has_levels);
    system->factorize(unknowns, vacuum_of_about, hole_response ? &*hole_response : nullptr);
    is_factorized = true;
  }

  template <int dim>
  bool Accelerator<dim>::is_outdated(const Stage &stage, const Parts<const double> &now,
                                     const Vector &holes) const
  {
    constexpr double allowed = 0.2; // the relative change that goes unheeded
    if (about.empty() || std::abs(stage.shift - cells.shift) > allowed * stage.shift ||
        (hole_response && hole_response->distance_to(holes) > allowed))
      return true;
    const Parts<const double> then = problem.layout().parts(about);
    const double vacuum = passive_density(problem, stage.vacuum);
    const std::size_t n_groups = problem.n_groups();
    double change = 0;
    for (std::size_t face = 0; face < problem.space.contact_faces.size(); ++face)
      change = std::max(change, std::abs(now.response[face] - then.response[face]) *
                                    problem.boundaries.effect_on_shape(face, vacuum));
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
    {
      const double density = cell_magnitude<dim>(now.density, cell);
      double of_cell = std::abs(density - cell_magnitude<dim>(then.density, cell));
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        // A field that gives less than kT over a tenth of the device hardly shapes f.
        const Vector &nodes = problem.space.nodes[axis];
        const double weak = 10 / (nodes.back() - nodes.front());
        const double field = problem.field(now.potential, cell, axis);
        of_cell = std::max(of_cell, density * std::abs(field - cells[cell].field[axis]) /
                                        (std::abs(field) + weak));
      }
      double heating = 0;
      for (std::size_t k = problem.n_corners * cell * n_groups;
           k < problem.n_corners * (cell + 1) * n_groups; ++k)
        heating += problem.collisions(cell).importance(k % n_groups) *
                   std::abs(now.excess[k] - then.excess[k]);
      constexpr double heating_weight = 0.25; // the shape need only be roughly right
      of_cell = std::max(of_cell, heating_weight * heating / problem.n_corners);
      change = std::max(change, of_cell / (density + vacuum));
    }
    return problem.space.ranks.max(change) > allowed;
  }

  template <int dim>
  MeansWatcher Accelerator<dim>::prepare(const Stage &stage, const Vector &given,
                                         const State &result)
  {
    if (is_factorized && !is_outdated(stage, problem.layout().parts(given), result.holes))
      return nullptr;
    about.assign(given.begin(), given.begin() + problem.layout().n_measured());
    holes_of_about = result.holes;
    if (problem.holes)
      potential_of_about = result.electrostatic(problem.layout().parts(given).potential);
    is_factorized = false;
    vacuum_of_about = stage.vacuum;
    return cells.begin(stage.shift, problem.layout().parts(given));
  }

  // The sweep was given the gain, the balance and the traces of `given`, where it should have had
  // its own. The field here is the sweep's, not the linearisation's, so that no mass goes astray.
  template <int dim>
  void Accelerator<dim>::set_kinetic_load(const std::size_t cell, const Parts<const double> &given,
                                          const Parts<double> &swept)
  {
    const std::size_t n_groups = problem.n_groups();
    const std::size_t n_lines = problem.momenta.n_lines();
    const std::size_t first_place = problem.n_corners * cell;
    VectorXd gain, change(std::max(n_groups, n_lines));
    for (unsigned int corner = 0; corner < problem.n_corners; ++corner)
    {
      const std::size_t place = first_place + corner;
      change.head(n_groups) = view(swept.excess + place * n_groups, n_groups) -
                              view(given.excess + place * n_groups, n_groups);
      gain = (swept.density[place] - given.density[place]) * cells[cell].gain->of_density +
             cells[cell].gain->of_excess.lazyProduct(change.head(n_groups));
      for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
        error.amplitudes.col(column(cell, quadrant, corner)) = gain;
    }

    for (unsigned int axis = 0; axis < dim; ++axis)
      add_force_load(cell, axis, given, swept, change);
  }

  // `change` is work space for the lines.
  template <int dim>
  void Accelerator<dim>::add_force_load(const std::size_t cell, const unsigned int axis,
                                        const Parts<const double> &given,
                                        const Parts<double> &swept, VectorXd &change)
  {
    const std::size_t n_lines = problem.momenta.n_lines();
    const auto &geometry = problem.space.cells[cell];
    const double field = problem.field(given.potential, cell, axis);
    FittedSource<dim> fitted;
    if (problem.setup.is_device)
      fitted = {geometry, axis, at_corners(geometry, given.potential)};

    for (unsigned int pair = 0; pair < problem.n_pairs; ++pair)
      for (unsigned int corner = 0; corner < problem.n_corners; ++corner)
      {
        const std::size_t place = problem.n_corners * cell + corner;
        const unsigned int up = with_bit(pair, axis, field >= 0 ? 0 : 1), down = up ^ 1U << axis;
        const auto load = [&](const unsigned int quadrant, const unsigned int at)
        { return error.amplitudes.col(column(cell, quadrant, at)); };
        const std::size_t first = problem.first_trace(place, up, axis);
        change.head(n_lines) =
            view(swept.traces + first, n_lines) - view(given.traces + first, n_lines);
        load(up, corner) +=
            std::abs(field) * basis.entering[axis].lazyProduct(change.head(n_lines));

        if (!problem.balances_lines(axis))
          change[0] = swept.density[place] - given.density[place];
        const auto balanced = change.head(basis.drifting[axis].cols());
        load(up, corner) += std::abs(field) * basis.balance[axis][rising].lazyProduct(balanced);
        load(down, corner) += std::abs(field) * basis.balance[axis][falling].lazyProduct(balanced);
        const unsigned int other = corner ^ 1U << axis;
        for (Index j = 0; j < basis.size(); ++j)
        {
          const double drifting = basis.drifting[axis].row(j).dot(balanced);
          for (const unsigned int q : {up, down})
          {
            load(q, corner)[j] += direction_of(q, axis) * fitted.of_own[corner] * drifting;
            load(q, other)[j] += direction_of(q, axis) * fitted.of_other[other] * drifting;
          }
        }
      }
  }

  template <int dim>
  void Accelerator<dim>::set_boundary_loads(const Sweep<dim> &sweep,
                                            const Parts<const double> &given,
                                            const Parts<double> &swept, const Vector &fluxes)
  {
    // What comes back from the device, less what the contact's own Maxwellian sends back.
    const SpaceMesh<dim> &space = problem.space;
    error.response.resize(space.contact_faces.size());
    for (std::size_t face = 0; face < error.response.size(); ++face)
    {
      const auto &[cell, axis, side, contact] = space.contact_faces[face];
      const Injection<dim> &injection = sweep.injections()[face];
      error.response[face] =
          problem.boundaries.mean_density(face) * (injection.inward_flux - injection.outward_flux) -
          (side == 0 ? 1 : -1) * fluxes[problem.face_index(cell, axis, side)];
    }

    // What a wall would now send back, beyond what it did.
    const std::size_t per_face = problem.first_on_face(1, 0, 0, 0);
    error.outflow.resize(problem.n_pairs * problem.n_pairs * basis.size(),
                         Index(space.wall_faces.size()));
    for_each_index(space.wall_faces.size(),
                   [&](const std::size_t face)
                   {
                     error.outflow.col(Index(face)) =
                         basis.tested_return(problem, face,
                                             view(swept.outflow + face * per_face, per_face) -
                                                 view(given.outflow + face * per_face, per_face));
                   });
  }

  // The electrons that this process's loads add.
  template <int dim>
  double Accelerator<dim>::mass_of_load() const
  {
    const SpaceMesh<dim> &space = problem.space;
    double mass = 0;
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      mass += space.cells[cell].volume / problem.n_corners *
              error.amplitudes.middleCols(column(cell, 0, 0), column(1, 0, 0)).sum();
    for (std::size_t face = 0; face < space.wall_faces.size(); ++face)
    {
      const auto &cell = space.cells[space.wall_faces[face].cell];
      mass += cell.volume / cell.widths[space.wall_faces[face].axis] / problem.n_pairs *
              error.outflow.col(Index(face)).sum();
    }
    return mass;
  }

  template <int dim>
  void Accelerator<dim>::set_poisson_load(const Parts<double> &swept, const State &result)
  {
    // Without contacts, the mass of the error follows from its load alone.
    const double mass = problem.setup.contacts.empty() ? mass_of_load() / cells.shift : 0;
    error.potential = problem.electrostatics.poisson.element_residuals(
        result.electrostatic(swept.potential).data(),
        problem.electrostatics.loads(swept.density, result.holes, mass));
  }

  // Far from the solution, the linearised equations overshoot. The limits below leave a small error
  // as it is, so they do not change what the iteration converges to.
  template <int dim>
  void Accelerator<dim>::limit_error(const Stage &stage, const Parts<double> &swept)
  {
    const double vacuum = passive_density(problem, stage.vacuum);
    const Index per_cell = column(1, 0, 0);
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
    {
      auto amplitudes = error.amplitudes.middleCols(column(cell, 0, 0), per_cell);
      const double share = amplitudes.sum() / (problem.n_corners *
                                               (cell_magnitude<dim>(swept.density, cell) + vacuum));
      // The density keeps its sign: it falls along a hyperbola in place of the straight line.
      constexpr double linear_fall = 0.5;
      if (share < -linear_fall)
        amplitudes *= (std::pow(1 - linear_fall, 2) / (1 - 2 * linear_fall - share) - 1) / share;
    }

    for (std::size_t face = 0; face < error.response.size(); ++face)
      error.response[face] =
          problem.boundaries.limited_change(face, swept.response[face], error.response[face]);
  }

  // The electrons are exponential in the potential, so the linearisation holds only for a change of
  // about kT/q. A longer step is shortened, and what it leaves out of the density stays as it was
  // given. Poisson's equation then still holds, while the sweep goes on heating the electrons.
  // Returns whether the step was left whole.
  template <int dim>
  bool Accelerator<dim>::restrict_to_trust_region(const Vector &given, Vector &swept)
  {
    const double length = largest_magnitude(error.potential);
    if (length <= 1)
      return true;
    const double share = (1 + std::log(length)) / length;
    error.amplitudes *= share;
    for (Vector *part : {&error.potential, &error.response, &error.fluxes, &error.levels})
      view(part->data(), part->size()) *= share;
    return_density(problem, given, 1 - share, swept);
    return false;
  }

  template <int dim>
  void Accelerator<dim>::add_error(const std::size_t cell, const Parts<double> &swept) const
  {
    const std::size_t n_groups = problem.n_groups();
    for (unsigned int corner = 0; corner < problem.n_corners; ++corner)
      for (unsigned int q = 0; q < problem.n_quadrants; ++q)
      {
        const std::size_t place = problem.n_corners * cell + corner;
        const auto &quadrant = cells[cell].quadrants[q];
        for (Index j = 0; j < basis.size(); ++j)
        {
          const double amplitude = error.amplitudes(j, column(cell, q, corner));
          swept.density[place] += amplitude;
          view(swept.excess + place * n_groups, n_groups) += amplitude * quadrant.excess.col(j);
          for (unsigned int axis = 0; axis < dim; ++axis)
            if (drift_of(q, axis, cells[cell].field[axis]) == falling)
              view(swept.traces + problem.first_trace(place, q, axis), problem.momenta.n_lines()) +=
                  amplitude * quadrant.traces[axis].col(j);
        }
      }
  }

  template <int dim>
  void Accelerator<dim>::add_error_at_walls(const Parts<double> &swept) const
  {
    constexpr unsigned int n_pairs = Problem<dim>::n_pairs;
    const std::size_t n_points = problem.momenta.size();
    for_each_index(problem.space.wall_faces.size() * n_pairs * n_pairs,
                   [&](const std::size_t k)
                   {
                     const std::size_t face = k / (n_pairs * n_pairs);
                     const unsigned int pair = k / n_pairs % n_pairs;
                     const auto &[cell, axis, side, contact] = problem.space.wall_faces[face];
                     const unsigned int q = with_bit(pair, axis, 1 - side);
                     const VectorXd coefficients = cells[cell].quadrants[q].scales.cwiseProduct(
                         error.amplitudes.col(column(cell, q, with_bit(k % n_pairs, axis, side))));
                     for (Index j = 0; j < basis.size(); ++j)
                       view(swept.outflow + k * n_points, n_points) +=
                           coefficients[j] *
                           basis.at_points.col(j).cwiseProduct(cells.shape_at_wall(face, pair));
                   });
  }

  // Half of what a quadrant has more than its mirror image along `axis`.
  template <int dim>
  double Accelerator<dim>::drift_in_error(const std::size_t cell, const unsigned int corner,
                                          const unsigned int quadrant,
                                          const unsigned int axis) const
  {
    const auto electrons = [&](const unsigned int q)
    { return error.amplitudes.col(column(cell, q, corner)).sum(); };
    return 0.5 * (electrons(quadrant) - electrons(quadrant ^ (1U << axis)));
  }

  // The functions of a quadrant can show a drift only as a step at zero momentum. A collision would
  // mend that, but in a narrow well electrons go through many sweeps before they collide. So what
  // they take into the next sweep gets the true shape.
  template <int dim>
  void Accelerator<dim>::shape_drift(const Parts<double> &swept) const
  {
    const auto in_traces = [&](const std::size_t place)
    {
      const std::size_t cell = place / problem.n_corners;
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (unsigned int q = 0; q < problem.n_quadrants; ++q)
          if (drift_of(q, axis, cells[cell].field[axis]) == falling)
          {
            const Vector &shape = problem.collisions(cell).drift_shape(dim - 1 - axis).at_rest;
            view(swept.traces + problem.first_trace(place, q, axis), shape.size()) +=
                drift_in_error(cell, place % problem.n_corners, q, dim - 1 - axis) *
                view(shape.data(), shape.size());
          }
    };
    for_each_index(problem.n_places(), in_traces);
    for (std::size_t face = 0; face < problem.space.wall_faces.size(); ++face)
      for (unsigned int k = 0; k < problem.n_pairs * problem.n_pairs; ++k)
      {
        const auto &[cell, axis, side, contact] = problem.space.wall_faces[face];
        const unsigned int q = with_bit(k / problem.n_pairs, axis, 1 - side);
        const unsigned int corner = with_bit(k % problem.n_pairs, axis, side);
        const Vector &shape = problem.collisions(cell).drift_shape(dim - 1 - axis).at_points;
        view(swept.outflow + problem.first_on_face(face, axis, q, corner), shape.size()) +=
            drift_in_error(cell, corner, q, dim - 1 - axis) * view(shape.data(), shape.size());
      }
  }

  template <int dim>
  void Accelerator<dim>::correct(const Stage &stage, const Sweep<dim> &sweep, const Vector &given,
                                 Vector &swept, State &result)
  {
    const Parts<const double> old = problem.layout().parts(given);
    const Parts<double> parts = problem.layout().parts(swept);
    if (!is_factorized)
    {
      factorize(old);
      if (dim == 1)
        f = result.f;
    }

    error.amplitudes.resize(basis.size(), column(problem.n_cells(), 0, 0));
    for_each_index(problem.n_cells(),
                   [&](const std::size_t cell) { set_kinetic_load(cell, old, parts); });
    set_boundary_loads(sweep, old, parts, result.fluxes);
    set_poisson_load(parts, result);
    system->solve(error);
    limit_error(stage, parts);
    if (problem.setup.is_device && stage.shift == 0)
    {
      const bool is_trusted = restrict_to_trust_region(given, swept);
      if constexpr (dim > 1)
      {
        if (wells && is_trusted)
          wells->correct(old, parts);
        shape_drift(parts);
      }
    }

    for_each_index(problem.n_cells(),
                   [&](const std::size_t cell)
                   {
                     add_error(cell, parts);
                     problem.set_trace_sums(cell, parts); // while they are in the cache
                   });
    add_error_at_walls(parts);
    problem.set_outflow_sums(parts);
    const auto add = [](const Vector &changes, double *values)
    { view(values, changes.size()) += view(changes.data(), changes.size()); };
    add(error.potential, parts.potential);
    add(error.response, parts.response);
    add(error.fluxes, result.fluxes.data());
    if (hole_response)
      hole_response->correct(error.potential, error.levels, result.holes);
  }

  // The linearisation's shapes are not kept, so those of `distribution` itself serve.
  template <int dim>
  void Accelerator<dim>::add_to(Vector &distribution) const
  {
    const std::size_t n_points = problem.momenta.size();
    const double *density = problem.layout().parts(about).density;
    for_each_index(
        problem.n_cells(),
        [&](const std::size_t cell)
        {
          for (unsigned int q = 0; q < problem.n_quadrants; ++q)
          {
            auto values = Eigen::Matrix<double, Eigen::Dynamic, Problem<dim>::n_corners>::Map(
                &distribution[problem.first_value(cell, q, 0)], Index(n_points), problem.n_corners);
            const VectorXd shape =
                cells.shape_of(values.rowwise().mean(), cell_magnitude<dim>(density, cell));
            const Eigen::MatrixXd coefficients =
                (basis.sums * shape).cwiseInverse().asDiagonal() *
                error.amplitudes.middleCols(column(cell, q, 0), problem.n_corners);
            values += shape.asDiagonal() * (basis.at_points * coefficients);
          }
        });
  }

  template <int dim>
  void Accelerator<dim>::serialize(Archive &archive)
  {
    archive.exchange("solver/linearization/unknowns", about);
    archive.exchange("solver/linearization/f", f);
    archive.exchange_number("solver/linearization/shift", cells.shift);
    if (const std::string name = "solver/linearization/vacuum"; archive.contains(name))
      archive.exchange_number(name, vacuum_of_about);
    exchange_unless_empty(archive, "solver/linearization/holes", holes_of_about);
    exchange_unless_empty(archive, "solver/linearization/electrostatic", potential_of_about);
    if (!archive.may_restore() || about.empty())
      return;
    const Parts<const double> parts = problem.layout().parts(std::as_const(about));
    watch_means(problem, f, cells.begin(cells.shift, parts));
    factorize(parts);
  }

  template class Accelerator<1>;
  template class Accelerator<2>;
}
