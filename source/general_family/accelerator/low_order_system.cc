#include "general_family/accelerator/low_order_system.h"

#include "general_family/discretization/fitted_source.h"
#include "general_family/discretization/floating_well.h"

#include <Eigen/Cholesky>

namespace boltzsweep::general
{
  namespace
  {
    using Eigen::Index;
    using Eigen::MatrixXd;
    using Eigen::VectorXd;

    // 0 at the corners where the electrons of a quadrant enter along `axis`, and 1 at the others.
    unsigned int end_of(const unsigned int quadrant, const unsigned int corner,
                        const unsigned int axis)
    {
      return (quadrant ^ corner) >> axis & 1U;
    }

    // Call work(axis, side, first) for the faces of a cell that have variables, which begin at
    // `first` among its rows and its columns. Returns the index after them.
    template <typename Cell, typename Work>
    Index for_open_faces(const Cell &cell, const Index per_face, const Work &work)
    {
      Index first = 0;
      for (unsigned int axis = 0; axis < cell.faces.size(); ++axis)
        for (const unsigned int side : {0, 1})
          if (const auto &face = cell.faces[axis][side]; face.kind != face.contact)
          {
            work(axis, side, first);
            first += per_face;
          }
      return first;
    }
  }

  template <int dim>
  LowOrderSystem<dim>::LowOrderSystem(const Problem<dim> &problem, const LowOrderBasis<dim> &basis,
                                      const LowOrderCells<dim> &cells, const bool has_levels)
      : problem(problem),
        basis(basis),
        cells(cells),
        n(basis.size()),
        size(start(problem.n_quadrants, 0)),
        on_face(n_pairs * n_pairs * n),
        n_levels(has_levels ? n_corners : 0),
        blocks(problem.n_cells()),
        dissection(list_variables(), problem.space.ranks)
  {
  }

  template <int dim>
  bool LowOrderSystem<dim>::is_unknown(const unsigned int vertex) const
  {
    return problem.has_poisson_equation() && problem.space.is_free(vertex);
  }

  // A flux is a row of the cell that it leaves and a column of the cell that it enters, which at a
  // wall is the same. A given potential is a variable too, whose equation makes its change zero.
  template <int dim>
  std::vector<NestedDissection::Cell> LowOrderSystem<dim>::list_variables() const
  {
    const SpaceMesh<dim> &space = problem.space;
    const Box<dim> whole = {{}, space.partition.n_cells};
    std::vector<NestedDissection::Cell> list(space.n_elements());
    const std::size_t n_vertices = space.n_vertices();
    Vector n_uses(2 * n_vertices); // of the potentials, and then of the levels
    for (std::size_t number = 0; number < list.size(); ++number)
      for (const unsigned int vertex : problem.space.element(number).vertices)
      {
        n_uses[vertex] += 2;
        n_uses[n_vertices + vertex] += number < space.cells.size() ? 2 : 0;
      }
    space.ranks.sum(n_uses.data(), n_uses.size());

    for (std::size_t number = 0; number < list.size(); ++number)
    {
      const bool is_oxide = number >= space.cells.size();
      const auto &position = problem.space.element(number).position;
      NestedDissection::Cell &cell = list[number];
      cell.position = {position[0],
                       dim == 1 ? 0
                                : position.back() + (is_oxide ? 0 : space.n_lower_oxide_layers)};
      const auto add_face = [&](const unsigned int axis, const unsigned int side, Index)
      {
        auto behind = position;
        behind[axis] = (behind[axis] + (side == 0 ? whole.end[axis] - 1 : 1)) % whole.end[axis];
        const auto &face = space.cells[number].faces[axis][side];
        const std::size_t leaving = problem.face_index(whole.index_of(position), axis, side);
        const std::size_t entering =
            face.kind == face.wall ? leaving
                                   : problem.face_index(whole.index_of(behind), axis, 1 - side);
        for (Index k = 0; k < on_face; ++k)
        {
          cell.rows.push_back({leaving * on_face + k, 2, true});
          cell.columns.push_back({entering * on_face + k, 2, true});
        }
      };
      if (!is_oxide)
        for_open_faces(space.cells[number], on_face, add_face);
      const auto add_vertices = [&](const std::size_t first)
      {
        for (const unsigned int vertex : problem.space.element(number).vertices)
          for (auto *variables : {&cell.rows, &cell.columns})
            variables->push_back({problem.face_index(whole.size(), 0, 0) * on_face + first + vertex,
                                  static_cast<unsigned int>(n_uses[first + vertex]), false});
      };
      if (!is_oxide && has_levels())
        add_vertices(n_vertices);
      add_vertices(0);
    }
    return list;
  }

  template <int dim>
  auto LowOrderSystem<dim>::response_of(const std::size_t face, const double response,
                                        const double vacuum) const -> ContactResponse
  {
    const Injection<dim> injection = problem.boundaries.injection(face, response);
    return {problem.boundaries.mean_density(face) *
                (basis.outflows[problem.space.contact_faces[face].axis] *
                 view(injection.inward_by_response.data(), problem.momenta.size())),
            problem.boundaries.response_by_outflow(face, injection, vacuum)};
  }

  // With few functions, a current has the wrong shape and meets too much resistance. The correction
  // would overshoot, so the difference between opposite quadrants is damped as much less as gives
  // the true diffusion. The weakest quadrant sets the measure, which keeps the damping positive.
  template <int dim>
  void LowOrderSystem<dim>::match_diffusion(const std::size_t cell, const unsigned int axis,
                                            MatrixXd &local) const
  {
    const auto &quadrants = cells[cell].quadrants;
    const auto &weakest = *std::min_element(quadrants.begin(), quadrants.end(),
                                            [](const auto &a, const auto &b)
                                            { return a.slowing.sum() < b.slowing.sum(); });
    const VectorXd flux = weakest.flux[axis] * weakest.scales.cwiseInverse();
    const double share = flux.dot(weakest.slowing.ldlt().solve(flux)) / weakest.diffusion[axis];
    if (!(share > 0 && share < 1))
      return;
    for (unsigned int q = 0; q < problem.n_quadrants; ++q)
      for (unsigned int other = 0; other < problem.n_quadrants; ++other)
        local.block(q * n, other * n, n, n) -= (1 - share) / problem.n_quadrants *
                                               direction_of(q ^ other, axis) * weakest.slowing *
                                               quadrants[other].scales.asDiagonal();
  }

  // What a matrix of LowOrderBasis::balance or drifting makes of the amplitudes of all quadrants
  // in a corner, for the equations of one of them.
  template <int dim>
  MatrixXd LowOrderSystem<dim>::of_amplitudes(const ByRows &tested, const std::size_t cell,
                                              const unsigned int quadrant,
                                              const unsigned int axis) const
  {
    if (!problem.balances_lines(axis))
      return tested.replicate(1, problem.n_quadrants * n);
    const unsigned int q = with_bit(without_bit(quadrant, axis), axis,
                                    cells[cell].field[axis] >= 0 ? 1 : 0); // it leaves the traces
    MatrixXd matrix = MatrixXd::Zero(n, problem.n_quadrants * n);
    matrix.middleCols(q * n, n) = tested.lazyProduct(cells[cell].quadrants[q].traces[axis]);
    return matrix;
  }

  // The amplitudes with which the trial functions of all quadrants add up to their shapes.
  template <int dim>
  VectorXd LowOrderSystem<dim>::amplitudes_of_shapes(const std::size_t cell) const
  {
    VectorXd amplitudes(problem.n_quadrants * n);
    for (unsigned int q = 0; q < problem.n_quadrants; ++q)
      amplitudes.segment(q * n, n) = cells[cell].quadrants[q].scales.cwiseInverse();
    return amplitudes;
  }

  // The collisions and the force act in each corner alike.
  template <int dim>
  void LowOrderSystem<dim>::add_local_terms(const std::size_t i, const Parts<const double> &about,
                                            Block &block) const
  {
    const LowOrderCell<dim> &cell = cells[i];
    MatrixXd local(problem.n_quadrants * n, problem.n_quadrants * n);
    Eigen::Matrix<double, Eigen::Dynamic, dim> by_field(local.rows(), dim); // for unit density
    const VectorXd of_shapes = amplitudes_of_shapes(i);
    for (unsigned int q = 0; q < problem.n_quadrants; ++q)
    {
      const auto &quadrant = cell.quadrants[q];
      local.middleCols(q * n, n) =
          -(cell.gain->of_excess.lazyProduct(quadrant.excess).colwise() + cell.gain->of_density)
               .eval()
               .replicate(problem.n_quadrants, 1);
      local.block(q * n, q * n, n, n) += quadrant.removal;
    }
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      match_diffusion(i, axis, local);
      const double field = cell.field[axis];
      for (unsigned int q = 0; q < problem.n_quadrants; ++q)
      {
        const Drift drift = drift_of(q, axis, field);
        const MatrixXd balance = of_amplitudes(basis.balance[axis][drift], i, q, axis);
        local.middleRows(q * n, n) -= std::abs(field) * balance;
        VectorXd by_force = cell.quadrants[q].force_on_shape[axis] - balance.lazyProduct(of_shapes);
        if (const unsigned int image = q ^ 1U << axis; drift == rising)
        {
          const MatrixXd entering =
              basis.entering[axis].lazyProduct(cell.quadrants[image].traces[axis]);
          local.block(q * n, image * n, n, n) -= std::abs(field) * entering;
          by_force -= entering * cell.quadrants[image].scales.cwiseInverse();
        }
        by_field.col(axis).segment(q * n, n) = (field >= 0 ? 1 : -1) / of_shapes.sum() * by_force;
      }
    }

    // A device's sweep gives back what is lost through the largest momentum, so only the step may
    // take electrons away.
    if (problem.setup.is_device)
    {
      VectorXd returned = cell.gain->of_density.replicate(problem.n_quadrants, 1);
      returned /= returned.sum();
      local -= returned * (local.colwise().sum().array() - cells.shift).matrix().eval();
      by_field -= returned * by_field.colwise().sum().eval();
    }

    for (unsigned int axis = 0; axis < dim; ++axis)
      for (unsigned int q = 0; q < problem.n_quadrants; ++q)
        for (unsigned int corner = 0; corner < n_corners; ++corner)
          block.by_potential.middleRows(start(q, corner), n).noalias() +=
              about.density[n_corners * i + corner] * by_field.col(axis).segment(q * n, n) *
              view(problem.space.cells[i].mean_gradients[axis].data(), n_corners).transpose();
    for (unsigned int q = 0; q < problem.n_quadrants; ++q)
      for (unsigned int other = 0; other < problem.n_quadrants; ++other)
        for (unsigned int corner = 0; corner < n_corners; ++corner)
          block.inverse.block(start(q, corner), start(other, corner), n, n) =
              local.block(q * n, other * n, n, n);
  }

  // A sink that holds a floating well's Fermi level: the density may only follow the potential.
  template <int dim>
  void LowOrderSystem<dim>::pin_well(const std::size_t i, const Parts<const double> &about,
                                     Block &block) const
  {
    const VectorXd &sink = cells[i].gain->of_density;
    for (unsigned int q = 0; q < problem.n_quadrants; ++q)
      for (unsigned int corner = 0; corner < n_corners; ++corner)
      {
        for (unsigned int other = 0; other < problem.n_quadrants; ++other)
          block.inverse.block(start(q, corner), start(other, corner), n, n).colwise() += sink;
        block.by_potential.col(corner).segment(start(q, corner), n) -=
            about.density[n_corners * i + corner] * sink;
      }
  }

  // The electrons recombine as Maxwellians, as the sweep takes them.
  template <int dim>
  void LowOrderSystem<dim>::add_recombination(const typename HoleResponse<dim>::Cell &holes,
                                              Block &block) const
  {
    VectorXd shape = basis.sums * view(problem.momenta.maxwellian.data(), problem.momenta.size());
    shape /= problem.n_quadrants * shape.sum();
    block.by_level.setZero(size, n_corners);
    for (unsigned int q = 0; q < problem.n_quadrants; ++q)
      for (unsigned int corner = 0; corner < n_corners; ++corner)
      {
        for (unsigned int other = 0; other < problem.n_quadrants; ++other)
          block.inverse.block(start(q, corner), start(other, corner), n, n).colwise() +=
              holes.sink_by_density[corner] * shape;
        block.by_level.col(corner).segment(start(q, corner), n) =
            holes.sink_by_lack[corner] * shape;
      }
    block.by_potential -= block.by_level;
  }

  // What the holes add to a cell's `matrix` without the amplitudes: their charge, and their rows.
  template <int dim>
  void LowOrderSystem<dim>::add_holes(const std::size_t i,
                                      const typename HoleResponse<dim>::Cell &holes,
                                      ByRows &matrix) const
  {
    const auto &cell = problem.space.cells[i];
    const Index of_potential = matrix.rows() - n_corners, of_level = of_potential - n_levels;
    for (unsigned int a = 0; a < n_corners; ++a)
      for (unsigned int b = 0; b < n_corners && is_unknown(cell.vertices[a]); ++b)
      {
        const double charge = problem.electrostatics.screening * cell.mass[a][b] * holes.holes[b];
        matrix(of_potential + a, of_potential + b) += charge;
        if (has_levels())
          matrix(of_potential + a, of_level + b) -= charge;
      }
    if (!has_levels())
      return;
    matrix.block<n_corners, n_corners>(of_level, of_potential) += holes.by_potential;
    matrix.block<n_corners, n_corners>(of_level, of_level) += holes.by_level;
    for (unsigned int a = 0; a < n_corners; ++a)
      if (!hole_response->is_free(cell.vertices[a]))
      {
        matrix.col(of_level + a).setZero();
        matrix(of_level + a, of_level + a) = 1;
      }
  }

  // Its derivatives by the potentials are central differences.
  template <int dim>
  void LowOrderSystem<dim>::add_fitted_source(const std::size_t i, const unsigned int axis,
                                              const Parts<const double> &about, Block &block) const
  {
    constexpr double step = 1e-5;
    const Element &cell = problem.space.cells[i];
    const double *density = about.density + n_corners * i;
    const std::array<double, n_corners> potential = at_corners(cell, about.potential);
    Eigen::Matrix<double, n_corners, n_corners> by_potential;
    for (unsigned int varied = 0; varied < n_corners; ++varied)
    {
      std::array<double, n_corners> higher = potential, lower = potential;
      higher[varied] += step;
      lower[varied] -= step;
      const FittedSource<dim> above(cell, axis, higher), below(cell, axis, lower);
      for (unsigned int corner = 0; corner < n_corners; ++corner)
        by_potential(corner, varied) =
            (above.at(corner, density) - below.at(corner, density)) / (2 * step);
    }

    const FittedSource<dim> fitted(cell, axis, potential);
    const VectorXd of_shapes = amplitudes_of_shapes(i);
    for (unsigned int q = 0; q < problem.n_quadrants; ++q)
    {
      const MatrixXd tested =
          direction_of(q, axis) * of_amplitudes(basis.drifting[axis], i, q, axis);
      const VectorXd of_unit_density = tested.lazyProduct(of_shapes) / of_shapes.sum();
      for (unsigned int corner = 0; corner < n_corners; ++corner)
      {
        block.by_potential.middleRows(start(q, corner), n).noalias() -=
            of_unit_density * by_potential.row(corner);
        for (unsigned int other = 0; other < problem.n_quadrants; ++other)
        {
          block.inverse.block(start(q, corner), start(other, corner), n, n) -=
              fitted.of_own[corner] * tested.middleCols(other * n, n);
          block.inverse.block(start(q, corner), start(other, corner ^ 1U << axis), n, n) -=
              fitted.of_other[corner] * tested.middleCols(other * n, n);
        }
      }
    }
  }

  template <int dim>
  template <typename Inflow, typename Load>
  void LowOrderSystem<dim>::add_inflow(const std::size_t cell, const unsigned int axis,
                                       const unsigned int side, const Inflow &inflow,
                                       Load &load) const
  {
    for (unsigned int pair = 0; pair < n_pairs; ++pair)
      for (unsigned int corner = 0; corner < n_corners; ++corner)
      {
        const unsigned int q = with_bit(pair, axis, side);
        load.middleRows(start(q, corner), n) +=
            problem.space.upwind().of_inflow[end_of(q, corner, axis)] /
            problem.space.cells[cell].widths[axis] *
            inflow.middleRows((pair * n_pairs + without_bit(corner, axis)) * n, n);
      }
  }

  template <int dim>
  template <typename Columns, typename Load>
  void LowOrderSystem<dim>::add_columns(const std::size_t cell, const Columns &columns,
                                        Load &load) const
  {
    for_open_faces(problem.space.cells[cell], on_face,
                   [&](const unsigned int axis, const unsigned int side, const Index first)
                   { add_inflow(cell, axis, side, columns.middleRows(first, on_face), load); });
  }

  template <int dim>
  ByRows LowOrderSystem<dim>::outflow(const std::size_t cell, const unsigned int axis,
                                      const unsigned int side, const ByRows &amplitudes) const
  {
    ByRows tested = ByRows::Zero(on_face, amplitudes.cols());
    for (unsigned int pair = 0; pair < n_pairs; ++pair)
      for (unsigned int k = 0; k < n_pairs; ++k)
      {
        const unsigned int q = with_bit(pair, axis, 1 - side);
        const MatrixXd &flux = cells[cell].quadrants[q].flux[axis];
        const Index first = start(q, with_bit(k, axis, side));
        for (Index j = 0; j < n; ++j)
          for (Index i = std::max<Index>(j - 1, 0); i < std::min(j + 2, n);
               ++i) // only neighbouring hats overlap
            tested.row((pair * n_pairs + k) * n + i) += flux(i, j) * amplitudes.row(first + j);
      }
    return tested;
  }

  // What takes the place of outflow() at a wall that scatters. Each trial function is reflected.
  template <int dim>
  ByRows LowOrderSystem<dim>::returned_by_wall(const std::size_t face,
                                               const ByRows &amplitudes) const
  {
    const auto &[cell, axis, side, contact] = problem.space.wall_faces[face];
    const auto n_points = Index(problem.momenta.size());
    ByRows tested = ByRows::Zero(on_face, amplitudes.cols());
    for (unsigned int k = 0; k < n_pairs * n_pairs; ++k)
      for (Index j = 0; j < n; ++j)
      {
        const unsigned int q = with_bit(k / n_pairs, axis, 1 - side);
        VectorXd trial = VectorXd::Zero(n_pairs * n_pairs * n_points);
        trial.segment(k * n_points, n_points) =
            cells[cell].quadrants[q].scales[j] *
            basis.at_points.col(j).cwiseProduct(cells.shape_at_wall(face, k / n_pairs));
        tested += basis.tested_return(problem, face, trial) *
                  amplitudes.row(start(q, with_bit(k % n_pairs, axis, side)) + j);
      }
    return tested;
  }

  // What amplitudes add to a cell's rows, on the left side.
  template <int dim>
  ByRows LowOrderSystem<dim>::rows_of(const std::size_t i, const ByRows &amplitudes,
                                      const typename HoleResponse<dim>::Cell *holes) const
  {
    const auto &cell = problem.space.cells[i];
    const Index n_fluxes = for_open_faces(cell, on_face, [](unsigned int, unsigned int, Index) {});
    ByRows rows = ByRows::Zero(n_fluxes + n_levels + n_corners, amplitudes.cols());
    for_open_faces(cell, on_face,
                   [&](const unsigned int axis, const unsigned int side, const Index first)
                   {
                     const auto &face = cell.faces[axis][side];
                     rows.middleRows(first, on_face) =
                         -(face.kind == face.wall && problem.boundaries.scatters(face.number)
                               ? returned_by_wall(face.number, amplitudes)
                               : outflow(i, axis, side, amplitudes));
                   });
    ByRows density = ByRows::Zero(n_corners, amplitudes.cols());
    for (unsigned int q = 0; q < problem.n_quadrants; ++q)
      for (unsigned int b = 0; b < n_corners; ++b)
        for (Index j = 0; j < n; ++j)
          density.row(b) += amplitudes.row(start(q, b) + j);
    for (unsigned int a = 0; a < n_corners; ++a)
      for (unsigned int b = 0; b < n_corners && is_unknown(cell.vertices[a]); ++b)
        rows.row(n_fluxes + n_levels + a) +=
            problem.electrostatics.by_density() * cell.mass[a][b] * density.row(b);
    if (has_levels())
      rows.middleRows(n_fluxes, n_levels) = holes->by_density.asDiagonal() * density;
    return rows;
  }

  template <int dim>
  void LowOrderSystem<dim>::add_flight(const std::size_t i, ByRows &matrix) const
  {
    const auto &cell = problem.space.cells[i];
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      for (unsigned int q = 0; q < problem.n_quadrants; ++q)
        for (unsigned int corner = 0; corner < n_corners; ++corner)
          for (const unsigned int other : {corner, corner ^ 1U << axis})
            matrix.block(start(q, corner), start(q, other), n, n) +=
                problem.space.upwind().derivative[end_of(q, corner, axis)][end_of(q, other, axis)] /
                cell.widths[axis] * cells[i].quadrants[q].flux[axis];
      for (const unsigned int side : {0, 1})
        if (const auto &face = cell.faces[axis][side]; face.kind == face.contact)
        {
          const auto &[inflow_by_response, response_by_outflow] = contacts[face.number];
          ByRows reflected = outflow(i, axis, side, ByRows(ByRows::Identity(size, matrix.cols())));
          for (Index k = 0; k < reflected.cols(); ++k)
            reflected.col(k) = -response_by_outflow * reflected.col(k).sum() / n_pairs *
                               inflow_by_response.replicate(n_pairs * n_pairs, 1);
          add_inflow(i, axis, side, reflected, matrix);
        }
    }
  }

  // The mean flux out through a face.
  template <int dim>
  double LowOrderSystem<dim>::leaving_flux(const std::size_t cell, const unsigned int axis,
                                           const unsigned int side,
                                           const VectorXd &amplitudes) const
  {
    double sum = 0;
    for (unsigned int pair = 0; pair < n_pairs; ++pair)
      for (unsigned int k = 0; k < n_pairs; ++k)
      {
        const unsigned int q = with_bit(pair, axis, 1 - side);
        sum += cells[cell]
                   .quadrants[q]
                   .flux[axis]
                   .lazyProduct(amplitudes.segment(start(q, with_bit(k, axis, side)), n))
                   .sum();
      }
    return sum / n_pairs;
  }

  // The matrix of an element's rows and columns.
  template <int dim>
  ByRows LowOrderSystem<dim>::eliminate(const std::size_t number, const Parts<const double> &about)
  {
    ByRows matrix = ByRows::Zero(n_corners, n_corners);
    if (number < blocks.size())
    {
      Block &block = blocks[number];
      block.inverse = padded_zeros(size, size);
      block.by_potential.setZero(size, n_corners);
      add_local_terms(number, about, block);
      for (unsigned int axis = 0; axis < dim && problem.setup.is_device; ++axis)
        add_fitted_source(number, axis, about, block);
      if (number == pinned_cell)
        pin_well(number, about, block);
      std::optional<typename HoleResponse<dim>::Cell> holes;
      if (hole_response != nullptr)
        add_recombination(holes.emplace(hole_response->in(number)), block);
      add_flight(number, block.inverse);
      invert(block.inverse);
      block.rows_by_load = rows_of(number, block.inverse, holes ? &*holes : nullptr);

      const Index n_fluxes = for_open_faces(problem.space.cells[number], on_face,
                                            [](unsigned int, unsigned int, Index) {});
      ByRows load = padded_zeros(size, n_fluxes + n_levels + n_corners);
      add_columns(number, ByRows(ByRows::Identity(n_fluxes, load.cols())), load);
      if (has_levels())
        load.middleCols(n_fluxes, n_levels) = -block.by_level;
      load.middleCols(n_fluxes + n_levels, n_corners) = -block.by_potential;
      matrix = product(block.rows_by_load.leftCols(size), load);
      if (holes)
        add_holes(number, *holes, matrix);
    }

    const Index first = matrix.rows() - n_corners;
    const Element &cell = problem.space.element(number);
    for (unsigned int a = 0; a < n_corners; ++a)
      if (is_unknown(cell.vertices[a]))
        matrix.row(first + a).segment(first, n_corners) +=
            view(cell.stiffness[a].data(), n_corners);
      else
      {
        matrix.col(first + a).setZero();
        matrix(first + a, first + a) = 1;
      }
    return matrix;
  }

  template <int dim>
  void LowOrderSystem<dim>::factorize(const Parts<const double> &about, const double vacuum,
                                      const HoleResponse<dim> *response)
  {
    hole_response = response;
    pinned_cell = cells.shift == 0 ? floating_cell(problem, about.density) : std::nullopt;
    contacts.clear();
    for (std::size_t face = 0; face < problem.space.contact_faces.size(); ++face)
      contacts.push_back(response_of(face, about.response[face], vacuum));
    dissection.factorize([&](const std::size_t number) { return eliminate(number, about); });
  }

  template <int dim>
  VectorXd LowOrderSystem<dim>::reduced_load(const std::size_t number, LowOrderVector &vector) const
  {
    VectorXd rows = VectorXd::Zero(n_corners);
    if (number < blocks.size())
    {
      const auto &cell = problem.space.cells[number];
      auto load = view(vector.amplitudes.data() + number * size, size);
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (const unsigned int side : {0, 1})
          if (const auto &face = cell.faces[axis][side]; face.kind == face.contact)
          {
            const auto &[inflow_by_response, response_by_outflow] = contacts[face.number];
            const VectorXd inflow = response_by_outflow * vector.response[face.number] *
                                    inflow_by_response.replicate(n_pairs * n_pairs, 1);
            add_inflow(number, axis, side, inflow, load);
          }
      rows = times(blocks[number].rows_by_load, load);
      rows = -rows;
      for_open_faces(cell, on_face,
                     [&](const unsigned int axis, const unsigned int side, const Index first)
                     {
                       if (const auto &face = cell.faces[axis][side]; face.returns_electrons())
                         rows.segment(first, on_face) += vector.outflow.col(face.number);
                     });
    }
    for (unsigned int a = 0; a < n_corners; ++a)
      if (is_unknown(problem.space.element(number).vertices[a]))
        rows.tail(n_corners)[a] -= vector.potential[n_corners * number + a];
    return rows;
  }

  template <int dim>
  void LowOrderSystem<dim>::take_solution(const std::size_t number, const VectorXd &columns,
                                          LowOrderVector &vector) const
  {
    view(&vector.potential[n_corners * number], n_corners) = columns.tail(n_corners);
    if (number >= blocks.size())
      return;
    auto load = view(vector.amplitudes.data() + number * size, size);
    add_columns(number, columns, load);
    load.noalias() -= blocks[number].by_potential * columns.tail<n_corners>();
    if (has_levels())
    {
      const auto levels = columns.segment<n_corners>(columns.size() - n_corners - n_levels);
      view(&vector.levels[n_corners * number], n_corners) = levels;
      load.noalias() -= blocks[number].by_level * levels;
    }
    const VectorXd amplitudes = times(blocks[number].inverse, load);
    load = amplitudes;

    Index first = 0;
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (const unsigned int side : {0, 1})
      {
        const double leaving = leaving_flux(number, axis, side, amplitudes);
        double entering = 0;
        if (const auto &face = problem.space.cells[number].faces[axis][side];
            face.kind == face.contact)
        {
          const auto &[inflow_by_response, response_by_outflow] = contacts[face.number];
          double &response = vector.response[face.number];
          response = response_by_outflow * (response + leaving);
          entering = n_pairs * response * inflow_by_response.sum();
        }
        else
        {
          entering = columns.segment(first, on_face).sum() / n_pairs;
          first += on_face;
        }
        vector.fluxes[problem.face_index(number, axis, side)] =
            side == 0 ? entering - leaving : leaving - entering;
      }
  }

  template <int dim>
  void LowOrderSystem<dim>::solve(LowOrderVector &vector)
  {
    vector.fluxes.resize(problem.face_index(problem.n_cells(), 0, 0));
    vector.levels.resize(n_levels * problem.n_cells());
    dissection.solve([&](const std::size_t number) { return reduced_load(number, vector); },
                     [&](const std::size_t number, const VectorXd &columns)
                     { take_solution(number, columns, vector); });

    // The processes that share a vertex have the same value for it.
    Eigen::Matrix2Xd sums = Eigen::Matrix2Xd::Zero(2, Index(problem.space.n_vertices()));
    for (std::size_t k = 0; k < vector.potential.size(); ++k)
      sums.col(problem.space.element(k / n_corners).vertices[k % n_corners]) << vector.potential[k],
          1;
    problem.space.ranks.sum(sums.data(), sums.size());
    vector.potential.resize(sums.cols());
    view(vector.potential.data(), sums.cols()) = sums.row(0).cwiseQuotient(sums.row(1));
    if (has_levels())
      vector.levels = problem.at_vertices(vector.levels.data());
  }

  template class LowOrderSystem<1>;
  template class LowOrderSystem<2>;
}
