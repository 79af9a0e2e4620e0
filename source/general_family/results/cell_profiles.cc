#include "general_family/results/cell_profiles.h"

#include "general_family/discretization/gather_cells.h"
#include "general_family/discretization/hole_volumes.h"
#include "model/physical_constants.h"

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  namespace
  {
    // One over the density. Next to a depleted region of a plane, a cell can hold little but the
    // scheme's undershoots, and then its electrons have no mean values.
    template <int dim>
    double per_electron(const Moments<dim> &sums)
    {
      constexpr double least_share = 0.5;
      if (dim > 1 && !(sums.density > least_share * sums.density_of_magnitude &&
                       sums.energy > least_share * sums.energy_of_magnitude))
        return std::nan("");
      return std::abs(sums.density) > 1e-300 ? 1 / sums.density : 0;
    }

    // The covariance of momentum and velocity is kT in a Maxwellian of any band.
    template <int dim>
    double temperature_of(const Moments<dim> &sums)
    {
      const double factor = per_electron(sums);
      double covariance = factor * sums.pressure;
      for (unsigned int axis = 0; axis < dim; ++axis)
        covariance -= (factor * sums.momentum[axis]) * (factor * sums.velocity[axis]) / dim;
      return covariance;
    }
  }

  template <int dim>
  void Moments<dim>::add(const MomentumSpace<dim> &momenta, const unsigned int quadrant,
                         const double *f, const std::size_t stride)
  {
    Moments sums; // which the compiler can keep in registers
    for (std::size_t point = 0; point < momenta.size(); ++point)
    {
      const double electrons = momenta.weights[point] * f[point * stride];
      sums.density += electrons;
      sums.energy += electrons * momenta.energies[point];
      sums.density_of_magnitude += std::abs(electrons);
      sums.energy_of_magnitude += std::abs(electrons) * momenta.energies[point];
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        const double directed = direction_of(quadrant, axis) * electrons;
        sums.velocity[axis] += directed * momenta.speeds[axis][point];
        sums.momentum[axis] += directed * momenta.momenta[axis][point];
        sums.pressure +=
            electrons * momenta.speeds[axis][point] * momenta.momenta[axis][point] / dim;
      }
    }
    *this += sums;
  }

  template <int dim>
  Moments<dim> &Moments<dim>::operator+=(const Moments &other)
  {
    density += other.density;
    energy += other.energy;
    pressure += other.pressure;
    density_of_magnitude += other.density_of_magnitude;
    energy_of_magnitude += other.energy_of_magnitude;
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      velocity[axis] += other.velocity[axis];
      momentum[axis] += other.momentum[axis];
    }
    return *this;
  }

  template <int dim>
  CellColumns profile_columns(const Problem<dim> &problem, const State &state,
                              const std::vector<Moments<dim>> &moments)
  {
    AssertDimension(moments.size(), problem.n_cells());
    const Setup &setup = problem.setup;
    const Model &model = setup.model;
    const Units &units = setup.units;
    const auto &cells = problem.space.cells;
    const Vector electrostatic = state.electrostatic(state.parts().potential);
    const double *potential = electrostatic.data();

    CellColumns columns;
    const auto add = [&](const std::string &name, const double unit, const auto &value_in)
    {
      Vector &values = columns.emplace_back(name, Vector(cells.size())).second;
      for (std::size_t i = 0; i < cells.size(); ++i)
        values[i] = unit * value_in(i);
    };
    const auto add_vector = [&](const std::string &name, const double unit, const auto &value_in)
    {
      for (unsigned int axis = 0; axis < dim; ++axis)
        add(dim == 1 ? name : name + (axis == 0 ? "_x" : "_y"), unit,
            [&](const std::size_t i) { return value_in(i, axis); });
    };
    const auto add_mean = [&](const std::string &name, const double unit, const Vector &at_vertices)
    {
      add(name, unit / problem.n_corners,
          [&](const std::size_t i)
          {
            double sum = 0;
            for (const unsigned int vertex : cells[i].vertices)
              sum += at_vertices[vertex];
            return sum;
          });
    };

    add("x", 1, [&](const std::size_t i) { return cells[i].centre().x; });
    if (dim > 1)
      add("y", 1, [&](const std::size_t i) { return cells[i].centre().y; });
    add("density", units.density,
        [&](const std::size_t i) { return cell_mean<dim>(state.parts().density, i); });
    add_mean("potential", model.thermal_potential(), electrostatic);
    add_vector("field", model.thermal_potential(),
               [&](const std::size_t i, const unsigned int axis)
               { return problem.field(potential, i, axis); });
    add_vector("current", units.current * model.alpha / model.epsilon,
               [&](const std::size_t i, const unsigned int axis)
               {
                 return 0.5 * (state.fluxes[problem.face_index(i, axis, 0)] +
                               state.fluxes[problem.face_index(i, axis, 1)]);
               });
    add_vector("mean_velocity", units.velocity * model.alpha,
               [&](const std::size_t i, const unsigned int axis)
               { return per_electron(moments[i]) * moments[i].velocity[axis]; });
    add("temperature", units.temperature * model.temperature(),
        [&](const std::size_t i) { return temperature_of(moments[i]); });
    add("doping", units.density,
        [&](const std::size_t i)
        { return cell_mean<dim>(problem.electrostatics.doping.data(), i); });

    // Relaxation leaves the momentum across a plane at the lattice's temperature.
    const double across = setup.scattering ? 0 : 0.5;
    if (setup.scattering || (dim > 1 && setup.is_device))
      add("mean_energy", model.thermal_potential(),
          [&](const std::size_t i)
          { return per_electron(moments[i]) * moments[i].energy + across; });
    if (problem.holes)
    {
      add_mean("hole_density", units.density, state.holes);
      add_vector("hole_current", -units.current,
                 [&](const std::size_t i, const unsigned int axis)
                 {
                   const auto links = hole_links<dim>(setup, cells[i]);
                   double flux = 0;
                   for (std::size_t k = axis * problem.n_pairs; k < (axis + 1) * problem.n_pairs;
                        ++k)
                     flux += links[k].conductance * links[k].flow(electrostatic, state.holes).flux;
                   return flux * cells[i].widths[axis] / cells[i].volume;
                 });
      add_mean("recombination", units.density * model.alpha / si::picosecond, state.recombination);
    }
    if (!state.quantum.empty())
      add_mean("quantum_potential", model.thermal_potential(), state.quantum);
    return columns;
  }

  template <int dim>
  std::vector<Record> gather_rows(const SpaceMesh<dim> &space, const CellColumns &columns)
  {
    std::vector<Record> rows;
    for (const auto &[name, own] : columns)
    {
      AssertDimension(own.size(), space.cells.size());
      const Vector values = gather_cells(space, own.data(), 1);
      rows.resize(values.size());
      for (std::size_t i = 0; i < values.size(); ++i)
        rows[i].emplace_back(name, values[i]);
    }
    return rows;
  }

  template <int dim>
  Vector phase_space_nodes(const Problem<dim> &problem)
  {
    const Vector &half = problem.momenta.nodes;
    Vector nodes;
    for (std::size_t k = half.size(); --k > 0;)
      nodes.push_back(-problem.setup.model.alpha * half[k]);
    for (const double momentum : half)
      nodes.push_back(problem.setup.model.alpha * momentum);
    return nodes;
  }

  template struct Moments<1>;
  template struct Moments<2>;
  template CellColumns profile_columns(const Problem<1> &, const State &,
                                       const std::vector<Moments<1>> &);
  template CellColumns profile_columns(const Problem<2> &, const State &,
                                       const std::vector<Moments<2>> &);
  template std::vector<Record> gather_rows(const SpaceMesh<1> &, const CellColumns &);
  template std::vector<Record> gather_rows(const SpaceMesh<2> &, const CellColumns &);
  template Vector phase_space_nodes(const Problem<1> &);
  template Vector phase_space_nodes(const Problem<2> &);
}
