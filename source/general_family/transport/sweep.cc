#include "general_family/transport/sweep.h"

#include "base/huge_pages.h"
#include "base/parallel.h"

#include <boltzsweep/base/aligned_array.h>

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  template <int dim>
  void watch_means(const Problem<dim> &problem, const Vector &f, const MeansWatcher &watcher)
  {
    const std::size_t n_points = problem.momenta.size();
    AlignedArray values(n_points * n_lanes);
    for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
      for (std::size_t first = 0; first < problem.n_cells(); first += n_lanes)
      {
        Means means = {quadrant, {}, values.data()};
        means.cells.fill(Means::no_cell);
        for (std::size_t lane = 0; lane < n_lanes && first + lane < problem.n_cells(); ++lane)
        {
          means.cells[lane] = first + lane;
          Eigen::VectorXd::Map(&values[lane], Eigen::Index(n_points),
                               Eigen::InnerStride<n_lanes>()) =
              Eigen::Matrix<double, Eigen::Dynamic, Problem<dim>::n_corners>::Map(
                  &f[problem.first_value(first + lane, quadrant, 0)], Eigen::Index(n_points),
                  problem.n_corners)
                  .rowwise()
                  .mean();
        }
        watcher(means);
      }
  }

  template <int dim>
  Sweep<dim>::Sweep(const Problem<dim> &problem) : problem(problem)
  {
    tallies.fill(std::vector<Tally>(problem.n_cells()));
    collided.fill(Vector(problem.n_places() * problem.n_groups()));
  }

  template <int dim>
  void Sweep<dim>::inject(const double *response)
  {
    for (std::size_t face = 0; face < problem.space.contact_faces.size(); ++face)
      if (face == injected.size())
        injected.push_back(problem.boundaries.injection(face, response[face]));
      else if (response[face] != injected_response[face])
        injected[face] = problem.boundaries.injection(face, response[face]);
    injected_response.assign(response, response + injected.size());
  }

  // `values` are by the face's corner and the momentum point.
  template <int dim>
  void Sweep<dim>::set_contact_inflow(const Stage &stage, const unsigned int face,
                                      const unsigned int quadrant, double *values) const
  {
    const std::size_t n_points = problem.momenta.size();
    const unsigned int axis = problem.space.contact_faces[face].axis;
    if (stage.inflow != nullptr)
      std::copy_n(&(*stage.inflow)[problem.first_on_face(face, axis, quadrant, 0)],
                  problem.n_pairs * n_points, values);
    else
      for (unsigned int corner = 0; corner < problem.n_pairs; ++corner)
        view(values + corner * n_points, n_points) =
            problem.boundaries.contact_densities[face][corner] *
            view(injected[face].inward.data(), n_points);
  }

  template <int dim>
  double Sweep<dim>::mean_flux(const unsigned int axis, const double *on_face) const
  {
    const std::size_t n_points = problem.momenta.size();
    double sum = 0;
    for (unsigned int corner = 0; corner < problem.n_pairs; ++corner)
      sum += view(problem.momenta.flux_weights[axis].data(), n_points)
                 .dot(view(on_face + corner * n_points, n_points));
    return sum / problem.n_pairs;
  }

  // A face's flux is what leaves the cell before it, less what leaves the cell behind it. Only this
  // upwind flux is conserved exactly.
  template <int dim>
  void Sweep<dim>::add_up_fluxes(const std::size_t cell, Vector &fluxes) const
  {
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (const unsigned int side : {0, 1})
      {
        const auto &face = problem.space.cells[cell].faces[axis][side];
        double inward = 0;
        for (unsigned int pair = 0; pair < problem.n_pairs; ++pair)
        {
          const std::vector<Tally> &entering = tallies[with_bit(pair, axis, side)];
          inward += (face.kind == face.inner ? entering[face.number].outflow[axis]
                                             : entering[cell].inflow[axis]) -
                    tallies[with_bit(pair, axis, 1 - side)][cell].outflow[axis];
        }
        fluxes[problem.face_index(cell, axis, side)] = side == 0 ? inward : -inward;
      }
  }

  template <int dim>
  void Sweep<dim>::add_up(const std::size_t cell, const double *potential,
                          const Parts<double> &swept) const
  {
    const std::size_t n_groups = problem.n_groups();
    std::array<double, Problem<dim>::n_corners> lost = {};
    for (unsigned int corner = 0; corner < problem.n_corners; ++corner)
    {
      const std::size_t place = problem.n_corners * cell + corner;
      auto excess = view(swept.excess + place * n_groups, n_groups);
      double &density = swept.density[place];
      density = 0;
      excess.setZero();
      for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
      {
        density += tallies[quadrant][cell].density[corner];
        lost[corner] += tallies[quadrant][cell].lost[corner];
        excess += view(collided[quadrant].data() + place * n_groups, n_groups);
      }
      if (n_groups > 0)
        problem.collisions(cell).to_excess(density, excess.data());
    }
    problem.give_back(cell, lost.data(), potential, swept.traces);
  }

  template <int dim>
  void Sweep<dim>::solve(const Stage &stage, const Vector &given, Vector &swept, State &result,
                         const MeansWatcher &watcher)
  {
    Assert(stage.history != &result.f && &given != &swept, dealii::ExcInternalError());
    AssertDimension(given.size(), problem.layout().size());
    resize_on_huge_pages(swept, given.size());
    const Parts<const double> old = problem.layout().parts(given);
    const Parts<double> parts = problem.layout().parts(swept);
    inject(old.response);
    sweep_quadrants(stage, given, swept, result.f, watcher);
    for_each_index(problem.n_cells(),
                   [&](const std::size_t cell)
                   {
                     add_up(cell, old.potential, parts);
                     add_up_fluxes(cell, result.fluxes);
                   });
    std::copy_n(old.potential, problem.space.n_vertices(), parts.potential);
    std::copy_n(old.response, injected.size(), parts.response);

    double lost = 0;
    for (const std::vector<Tally> &of_quadrant : tallies)
      for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
        lost += problem.space.cells[cell].volume * cell_mean<dim>(of_quadrant[cell].lost.data(), 0);
    result.loss_flux = problem.space.ranks.sum(lost);
  }

  template <int dim>
  void Sweep<dim>::set_fluxes(const Stage &stage, State &state)
  {
    const std::size_t n_points = problem.momenta.size();
    inject(state.parts().response);
    Vector on_face(problem.n_pairs * n_points);
    for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
      for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
        for (unsigned int axis = 0; axis < dim; ++axis)
        {
          const auto flux_at = [&](const unsigned int side)
          {
            for (unsigned int k = 0; k < problem.n_pairs; ++k)
              std::copy_n(&state.f[problem.first_value(cell, quadrant, with_bit(k, axis, side))],
                          n_points, &on_face[k * n_points]);
            return mean_flux(axis, on_face.data());
          };
          const unsigned int entrance = quadrant >> axis & 1U;
          Tally &tally = tallies[quadrant][cell];
          tally.outflow[axis] = flux_at(1 - entrance);
          if (const auto &face = problem.space.cells[cell].faces[axis][entrance];
              face.kind == face.contact)
          {
            set_contact_inflow(stage, face.number, quadrant, on_face.data());
            tally.inflow[axis] = mean_flux(axis, on_face.data());
          }
          else if (face.kind != face.inner)
            tally.inflow[axis] = flux_at(entrance);
        }
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      add_up_fluxes(cell, state.fluxes);
  }

  template void watch_means(const Problem<1> &, const Vector &, const MeansWatcher &);
  template void watch_means(const Problem<2> &, const Vector &, const MeansWatcher &);
  template class Sweep<1>;
  template class Sweep<2>;
}
