#pragma once

#include "../tests.h"
#include "upwind_space.h"

#include "general_family/transport/sweep.h"

// The equation of a sweep on the product of two of deal.II's spaces: FE_DGQ(1) in space, and the
// same functions with their nodes at the Gauss points in momentum. With the force F = E·∇p it is
//
//     (shift + σ) f + v·∇x f + F f = gain + shift history + source + (F + E·v) ρ M + fitted·v M.
//
// On the left, what crosses zero momentum is the given trace. The values of σ, the gain, the
// quadrature weights and the Maxwellians at the Gauss points are data here.
template <int dim>
class AssembledEquation
{
  using Problem = boltzsweep::general::Problem<dim>;
  using Vector = boltzsweep::Vector;
  using Index = Eigen::Index;
  using Table = Eigen::MatrixXd; // a slice of a function: space down the rows, momenta across

public:
  AssembledEquation(const Problem &problem, const boltzsweep::general::Stage &stage,
                    const Vector &unknowns)
      : problem(problem),
        momenta(problem.momenta),
        stage(stage),
        given(problem.layout().parts(unknowns)),
        space(problem.space.nodes, dealii::FE_DGQ<dim>(1)),
        momentum(all_momentum_nodes(), dealii::FE_DGQArbitraryNodes<dim>(dealii::QGauss<1>(2))),
        n_slices(momenta.size() * problem.n_quadrants / momentum.dofs.size())
  {
    for (const auto &dof : space.dofs)
      places.push_back(place_of(dof));
    for (const auto &dof : momentum.dofs)
      flights.push_back(flights_of(dof.point));
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (const unsigned int side : {0, 1})
      {
        along_space[axis][side] = space.derivative(axis, side, dim > 1 && problem.setup.is_device);
        along_momentum[axis][side] = momentum.derivative(axis, side);
      }
    for (const auto &[cell, axis, side, contact] : problem.space.contact_faces)
      injected.emplace_back(momenta, axis, problem.setup.contacts[contact],
                            given.response[injected.size()]);
    for (const Place &place : places)
      problem.collisions(place.cell)
          .emit(given.density[place.number], given.excess + place.number * problem.n_groups(),
                gains.emplace_back(momenta.size()).data());
  }

  // The largest residual of `f`, relative to the largest term in the same corner of a cell.
  double residual(const Vector &f) const
  {
    Eigen::VectorXd residuals = Eigen::VectorXd::Zero(Index(places.size()));
    Eigen::VectorXd scales = residuals;
    for (std::size_t slice = 0; slice < n_slices; ++slice)
    {
      Table sum = Table::Zero(Index(places.size()), Index(flights.size()));
      for (const Table &term : terms(f, slice))
      {
        check(term.allFinite(), "f is finite");
        sum += term;
        scales = scales.cwiseMax(term.cwiseAbs().rowwise().maxCoeff());
      }
      residuals = residuals.cwiseMax(sum.cwiseAbs().rowwise().maxCoeff());
    }
    return residuals.cwiseQuotient(scales).maxCoeff();
  }

  // All else that a sweep derives from its `f`.
  boltzsweep::general::State results(const Vector &f) const
  {
    boltzsweep::general::State state = problem.make_state();
    state.unknowns.resize(problem.layout().size());
    const auto parts = problem.layout().parts(state.unknowns);
    Vector lost(problem.n_places());
    for (std::size_t slice = 0; slice < n_slices; ++slice)
    {
      const Table values = table_of(f, slice);
      Table pushed = Table::Zero(values.rows(), values.cols());
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        pushed += force_on(values - maxwellians(slice, axis), axis);
        add_faces(values, slice, axis, parts.outflow, state.fluxes);
        set_traces(values, slice, axis, parts.traces);
      }
      for_each(slice,
               [&](const Index i, const Index j, const Place &place, const Flight &flight)
               {
                 parts.density[place.number] += momenta.weights[flight.point] * values(i, j);
                 lost[place.number] += momenta.weights[flight.point] * pushed(i, j);
               });
    }
    for (const Place &place : places)
    {
      state.loss_flux += lost[place.number] * cell_of(place).volume / problem.n_corners;
      const auto &collisions = problem.collisions(place.cell);
      double *tallies = parts.excess + place.number * problem.n_groups();
      for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
        collisions.tally(&f[problem.first_value(place.cell, quadrant, place.corner)], tallies);
      if (problem.n_groups() > 0)
        collisions.to_excess(parts.density[place.number], tallies);
    }
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      problem.give_back(cell, &lost[problem.n_corners * cell], given.potential, parts.traces);
    return state;
  }

private:
  // What the solver calls a degree of freedom in space, and one in momentum.
  struct Place
  {
    std::size_t cell;
    unsigned int corner;
    std::size_t number;
    std::array<double, dim> field;
  };

  struct Flight
  {
    unsigned int quadrant;
    std::size_t point;
    std::array<double, dim> velocity;
    std::array<std::size_t, dim> lines;
  };

  static unsigned int bit(const unsigned int number, const unsigned int axis)
  {
    return number >> axis & 1U;
  }

  const auto &cell_of(const Place &place) const { return problem.space.cells[place.cell]; }

  std::array<Vector, dim> all_momentum_nodes() const
  {
    Vector nodes = momenta.nodes;
    for (std::size_t k = 1; k < momenta.nodes.size(); ++k)
      nodes.insert(nodes.begin(), -momenta.nodes[k]);
    std::array<Vector, dim> of_axes;
    of_axes.fill(nodes);
    return of_axes;
  }

  Place place_of(const typename UpwindSpace<dim>::Dof &dof) const
  {
    Place place = {};
    for (unsigned int axis = dim; axis-- > 0;)
    {
      const Vector &nodes = problem.space.nodes[axis];
      place.cell =
          place.cell * (nodes.size() - 1) +
          (std::upper_bound(nodes.begin(), nodes.end(), dof.centre[axis]) - nodes.begin() - 1);
      place.corner |= (dof.point[axis] > dof.centre[axis] ? 1U : 0U) << axis;
    }
    place.number = problem.n_corners * place.cell + place.corner;
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      // Round-off picks the sign of a field of zero, and with it the side of the trace.
      place.field[axis] = problem.field(given.potential, place.cell, axis);
      double slope = 0;
      for (unsigned int corner = 0; corner < problem.n_corners; ++corner)
        slope += rise(place, corner, axis) / problem.n_corners / cell_of(place).widths[axis];
      check_below(std::abs(place.field[axis] - slope) * cell_of(place).widths[axis], 1e-10,
                  "the field is the mean slope");
    }
    return place;
  }

  // Of the potential, along the edge through a corner.
  double rise(const Place &place, const unsigned int corner, const unsigned int axis) const
  {
    const auto &vertices = cell_of(place).vertices;
    return given.potential[vertices[corner | 1U << axis]] -
           given.potential[vertices[corner & ~(1U << axis)]];
  }

  // The density of the Maxwellian on which the force along `axis` acts exactly.
  double balanced(const std::size_t place, const Flight &flight, const unsigned int axis) const
  {
    if (!problem.balances_lines(axis))
      return given.density[place];
    const std::size_t line = flight.lines[axis];
    return given.traces[problem.first_trace(place, flight.quadrant, axis) + line] /
           momenta.at_rest(momenta.maxwellian.data(), axis, line);
  }

  // That Maxwellian's drift. In a device it is Scharfetter and Gummel's flux, less the diffusion
  // that the linear density has of itself.
  double drift(const Place &place, const Flight &flight, const unsigned int axis) const
  {
    if (!problem.setup.is_device)
      return place.field[axis] * balanced(place.number, flight, axis);
    const double lower = balanced(place.number & ~std::size_t(1U << axis), flight, axis);
    const double upper = balanced(place.number | 1U << axis, flight, axis);
    const double step = rise(place, place.corner, axis);
    const auto bernoulli = [](const double x) { return x == 0 ? 1 : x / std::expm1(x); };
    return (bernoulli(-step) * lower - bernoulli(step) * upper + upper - lower) /
           cell_of(place).widths[axis];
  }

  // One for each slice. The velocity is the derivative of e, where e (1 + α e) = |p|²/2.
  std::vector<Flight> flights_of(const dealii::Point<dim> &p) const
  {
    std::vector<Flight> found;
    for (std::size_t point = 0; point < momenta.size(); ++point)
    {
      Flight flight = {0, point, {}, {}};
      double distance = 0;
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        distance += std::abs(momenta.momenta[axis][point] - std::abs(p[axis]));
        flight.quadrant |= (p[axis] < 0 ? 1U : 0U) << axis;
        flight.velocity[axis] =
            p[axis] / (1 + 2 * momenta.band.nonparabolicity * momenta.energies[point]);
        const std::size_t stride = momenta.stride(axis);
        flight.lines[axis] = point / (2 * momenta.n_cells() * stride) * stride + point % stride;
      }
      if (distance < 1e-9)
        found.push_back(flight);
    }
    check(found.size() == n_slices, "each Gauss point is in each slice");
    return found;
  }

  template <typename Visit>
  void for_each(const std::size_t slice, const Visit &visit) const
  {
    for (std::size_t j = 0; j < flights.size(); ++j)
      for (std::size_t i = 0; i < places.size(); ++i)
        visit(Index(i), Index(j), places[i], flights[j][slice]);
  }

  Table table(const std::size_t slice,
              const std::function<double(const Place &, const Flight &)> &value_at) const
  {
    Table values(places.size(), flights.size());
    for_each(slice, [&](const Index i, const Index j, const Place &place, const Flight &flight)
             { values(i, j) = value_at(place, flight); });
    return values;
  }

  Table table_of(const Vector &f, const std::size_t slice) const
  {
    return table(
        slice,
        [&](const Place &place, const Flight &flight) {
          return f[problem.first_value(place.cell, flight.quadrant, place.corner) + flight.point];
        });
  }

  Table maxwellians(const std::size_t slice, const unsigned int axis) const
  {
    return table(slice,
                 [&](const Place &place, const Flight &flight) {
                   return balanced(place.number, flight, axis) * momenta.maxwellian[flight.point];
                 });
  }

  std::size_t on_face(const std::size_t face, const unsigned int axis, const Place &place,
                      const Flight &flight) const
  {
    return problem.first_on_face(face, axis, flight.quadrant, place.corner) + flight.point;
  }

  // What flies into a cell along an axis, if that is through the boundary.
  double entering(const Place &place, const Flight &flight, const unsigned int axis) const
  {
    const unsigned int side = bit(flight.quadrant, axis);
    const auto &face = cell_of(place).faces[axis][side];
    if (face.kind == face.contact)
      return stage.inflow != nullptr
                 ? (*stage.inflow)[on_face(face.number, axis, place, flight)]
                 : problem.boundaries.contact_densities[face.number]
                                                       [dim > 1 ? bit(place.corner, 1 - axis) : 0] *
                       injected[face.number].inward[flight.point];
    if (face.kind == face.wall)
      return given.outflow[on_face(face.number, axis, place, flight)];
    if (face.kind != face.periodic)
      return 0;
    const std::size_t across = (problem.space.nodes[axis].size() - 2) *
                               (axis == 0 ? 1 : problem.space.nodes[0].size() - 1);
    const auto &opposite =
        problem.space.cells[side == 0 ? place.cell + across : place.cell - across];
    return given.outflow[on_face(opposite.faces[axis][1 - side].number, axis, place, flight)];
  }

  // The field's size at the places where it pushes from that side, and zero at the others.
  Eigen::VectorXd pushes(const unsigned int axis, const unsigned int side) const
  {
    Eigen::VectorXd sizes(places.size());
    for (Index i = 0; i < sizes.size(); ++i)
      sizes[i] = std::max(0., side == 0 ? places[i].field[axis] : -places[i].field[axis]);
    return sizes;
  }

  // Across zero momentum the force brings `traces`, or without them the function's own values.
  Table force_on(const Table &values, const unsigned int axis, const Table *traces = nullptr) const
  {
    Table result = Table::Zero(values.rows(), values.cols());
    for (const unsigned int side : {0, 1})
    {
      const auto &derivative = along_momentum[axis][side];
      Table slope = values * derivative.within.transpose();
      if (traces != nullptr)
        slope -= *traces * derivative.entrance_at_zero.transpose();
      else
        slope += values * derivative.across_zero.transpose();
      result += pushes(axis, side).asDiagonal() * slope;
    }
    return result;
  }

  // They sum to zero if `f` solves the equation.
  std::vector<Table> terms(const Vector &f, const std::size_t slice) const
  {
    const Table values = table_of(f, slice);
    std::vector<Table> list;
    list.emplace_back(values.cwiseProduct(
        table(slice, [this](const Place &place, const Flight &flight)
              { return stage.shift + problem.collisions(place.cell).rates()[flight.point]; })));
    list.push_back(table(slice,
                         [this](const Place &place, const Flight &flight)
                         {
                           double sum = gains[&place - places.data()][flight.point];
                           for (unsigned int axis = 0; axis < dim; ++axis)
                             sum += drift(place, flight, axis) * flight.velocity[axis] *
                                    momenta.maxwellian[flight.point];
                           return -sum;
                         }));
    if (stage.history != nullptr)
      list.emplace_back(-stage.shift * table_of(*stage.history, slice));
    if (stage.source != nullptr)
      list.emplace_back(-table_of(*stage.source, slice));
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      const Table traces =
          table(slice,
                [&](const Place &place, const Flight &flight)
                {
                  return given.traces[problem.first_trace(place.number, flight.quadrant, axis) +
                                      flight.lines[axis]];
                });
      list.push_back(force_on(values, axis, &traces));
      list.emplace_back(-force_on(maxwellians(slice, axis), axis));

      const Table inflow = table(slice, [&](const Place &place, const Flight &flight)
                                 { return entering(place, flight, axis); });
      for (const unsigned int side : {0, 1})
      {
        const auto &derivative = along_space[axis][side];
        const Table speeds = table(
            slice, [&](const Place &, const Flight &flight)
            { return bit(flight.quadrant, axis) == side ? std::abs(flight.velocity[axis]) : 0; });
        list.emplace_back(
            speeds.cwiseProduct(Table((derivative.within + derivative.across_zero) * values)));
        list.emplace_back(-speeds.cwiseProduct(Table(derivative.entrance * inflow)));
      }
    }
    return list;
  }

  // The fluxes are upwind, and both cells of a face hold them.
  void add_faces(const Table &values, const std::size_t slice, const unsigned int axis,
                 double *outflow, Vector &fluxes) const
  {
    const std::size_t stride = axis == 0 ? 1 : problem.space.nodes[0].size() - 1;
    for_each(slice,
             [&](const Index i, const Index j, const Place &place, const Flight &flight)
             {
               const unsigned int side = bit(place.corner, axis);
               const auto &face = cell_of(place).faces[axis][side];
               const bool leaves = side != bit(flight.quadrant, axis);
               const double flux = momenta.weights[flight.point] * flight.velocity[axis] /
                                   problem.n_pairs *
                                   (leaves ? values(i, j) : entering(place, flight, axis));
               fluxes[problem.face_index(place.cell, axis, side)] += flux;
               if (leaves && face.kind == face.inner)
                 fluxes[problem.face_index(side == 0 ? place.cell - stride : place.cell + stride,
                                           axis, 1 - side)] += flux;
               else if (leaves && face.kind != face.contact)
                 outflow[on_face(face.number, axis, place, flight)] = values(i, j);
             });
  }

  // A trace is the value at zero momentum on the side from which the force pushes.
  void set_traces(const Table &values, const std::size_t slice, const unsigned int axis,
                  double *traces) const
  {
    for (const unsigned int side : {0, 1})
    {
      const Table toward_zero = values * momentum.on_face(axis, side).transpose();
      for_each(slice,
               [&](const Index i, const Index j, const Place &place, const Flight &flight)
               {
                 if (bit(flight.quadrant, axis) == side &&
                     (place.field[axis] >= 0) == (side == 1) &&
                     momenta.momenta[axis][flight.point] < momenta.nodes[1])
                   traces[problem.first_trace(place.number, flight.quadrant, axis) +
                          flight.lines[axis]] = toward_zero(i, j);
               });
    }
  }

  const Problem &problem;
  const boltzsweep::general::MomentumSpace<dim> &momenta;
  const boltzsweep::general::Stage &stage;
  boltzsweep::general::Parts<const double> given;
  UpwindSpace<dim> space, momentum;
  std::size_t n_slices;
  std::vector<Place> places;
  std::vector<std::vector<Flight>> flights;
  std::array<std::array<typename UpwindSpace<dim>::Derivative, 2>, dim> along_space, along_momentum;
  std::vector<boltzsweep::general::Injection<dim>> injected;
  std::vector<Vector> gains; // by degree of freedom in space
};
