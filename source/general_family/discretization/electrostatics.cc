#include "general_family/discretization/electrostatics.h"

#include "base/together.h"
#include "general_family/discretization/corner_projection.h"
#include "general_family/discretization/views.h"

namespace boltzsweep::general
{
  namespace
  {
    void add_interface_loads(const Setup &setup, const SpaceMesh<2> &space, Vector &loads)
    {
      for (const SpaceMesh<2>::BoundaryFace &face : space.wall_faces)
        if (face.axis == 1 && setup.plane->oxide_thicknesses[face.side] > 0)
          for (const FixedCharge &charge : setup.fixed_charges)
          {
            const auto &cell = space.cells[face.cell];
            const auto means = means_at_corners<1>(
                [&](const auto &shares) {
                  return charge.on_interfaces.at(cell.point({shares[0], double(face.side)}));
                });
            for (const unsigned int end : {0, 1})
              loads[4 * face.cell + with_bit(end, 1, face.side)] +=
                  0.5 * cell.widths[0] * means[end] / setup.units.sheet_density;
          }
    }
  }

  double fixed_density(const Setup &setup, const PhasePoint &point)
  {
    double sum = 0;
    for (const FixedCharge &charge : setup.fixed_charges)
      sum += charge.in_volume.at(point) / setup.units.density;
    return sum;
  }

  template <int dim>
  Vector fixed_loads(const Setup &setup, const SpaceMesh<dim> &space)
  {
    Vector loads(space.n_corners * space.n_elements());
    for (std::size_t number = 0; number < space.n_elements() && !setup.fixed_charges.empty();
         ++number)
    {
      const auto &element = space.element(number);
      const auto means = means_at_corners<dim>(
          [&](const auto &shares) { return fixed_density(setup, element.point(shares)); });
      view(&loads[means.size() * number], means.size()) =
          element.volume / means.size() * view(means.data(), means.size());
    }
    if constexpr (dim > 1)
      add_interface_loads(setup, space, loads);
    return loads;
  }

  template <int dim>
  Electrostatics<dim>::Electrostatics(const Setup &setup, const SpaceMesh<dim> &space)
      : poisson(space),
        screening(setup.model.charge_factor() / setup.model.thermal_potential()),
        setup(setup),
        space(space)
  {
    // A formula may be faulty in the cells of one rank only.
    together(space.ranks,
             [&]
             {
               for (const auto &cell : space.cells)
               {
                 const auto donors = [&](const auto &shares)
                 { return setup.model.doping.at(cell.point(shares)); };
                 for (const double value : space.is_poisson_lumped
                                               ? means_at_corners<dim>(donors)
                                               : project_on_corners<dim>(donors))
                   doping.push_back(value);
               }
               fixed = fixed_loads(setup, space);
             });
  }

  template <int dim>
  Vector Electrostatics<dim>::loads(const double *density, const Vector &holes,
                                    const double more_mass) const
  {
    Vector charge(doping.size());
    for (std::size_t place = 0; place < charge.size(); ++place)
      charge[place] = screening * (setup.model.zeta * density[place] - doping[place]);
    for (std::size_t place = 0; !holes.empty() && place < charge.size(); ++place)
      charge[place] -= screening * holes[space.vertex_of_place(place)];
    if (setup.contacts.empty())
    {
      std::array<double, 2> totals = {by_density() * more_mass, 0}; // the charge and the volume
      for (std::size_t cell = 0; cell < space.cells.size(); ++cell)
      {
        totals[0] += space.cells[cell].volume * cell_mean<dim>(charge.data(), cell);
        totals[1] += space.cells[cell].volume;
      }
      space.ranks.sum(totals.data(), totals.size());
      view(charge.data(), charge.size()).array() -= totals[0] / totals[1];
    }
    Vector all = poisson.loads_of(charge);
    view(all.data(), all.size()) -= screening * view(fixed.data(), fixed.size());
    return all;
  }

  template <int dim>
  void Electrostatics<dim>::solve_change(Vector density, double *potential) const
  {
    view(density.data(), density.size()) *= by_density();
    poisson.solve(poisson.loads_of(density), potential);
  }

  template <int dim>
  void Electrostatics<dim>::set_contact_potentials(const double time,
                                                   const std::optional<double> bias,
                                                   double *potential) const
  {
    for (const auto &[vertex, contact, x, y] : space.fixed_vertices)
      potential[vertex] =
          setup.contact_potential(contact, time, bias, x, y) / setup.model.thermal_potential();
  }

  template Vector fixed_loads(const Setup &, const SpaceMesh<2> &);
  template class Electrostatics<1>;
  template class Electrostatics<2>;
}
