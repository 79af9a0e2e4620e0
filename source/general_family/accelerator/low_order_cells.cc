#include "general_family/accelerator/low_order_cells.h"

#include "linear_algebra/dense_kernel.h"

#include <boltzsweep/base/aligned_array.h>

namespace boltzsweep::general
{
  namespace
  {
    using Eigen::Index;
    using Eigen::MatrixXd;
    using Eigen::VectorXd;
    using Lanes = Eigen::Array<double, n_lanes, 1>;

    // A Table applied to the shapes of all lanes at once.
    class Entries
    {
    public:
      Entries(const LowOrderBasis<1>::Table &table, const AlignedArray &shapes)
          : values(n_lanes, table.rows())
      {
        dense::multiply_sparse(
            {table.rows(), table.outerIndexPtr(), table.innerIndexPtr(), table.valuePtr()},
            shapes.data(), values.data());
      }

      // The matrix of one lane, which has `n_columns` columns.
      auto of(const std::size_t lane, const Index n_columns) const
      {
        const Index n_rows = values.cols() / n_columns;
        using Stride = Eigen::Stride<Eigen::Dynamic, n_lanes>;
        return Eigen::Map<const MatrixXd, 0, Stride>(values.data() + lane, n_rows, n_columns,
                                                     Stride(n_rows * n_lanes, n_lanes));
      }

    private:
      MatrixXd values;
    };
  }

  // Makes one quadrant's matrices, for a few cells at a time.
  template <int dim>
  class LowOrderCells<dim>::Batch
  {
  public:
    Batch(LowOrderCells &owner, const double shift, const double *density)
        : owner(owner),
          problem(owner.problem),
          basis(owner.basis),
          n(basis.size()),
          n_points(problem.momenta.size()),
          shift(shift),
          density(density),
          shapes(n_points * n_lanes),
          colliding(shapes),
          flying(shapes),
          rates(shapes),
          times(shapes)
    {
    }

    void write(const Means &means)
    {
      set_shapes(means);
      write_collisions(means);
      for (unsigned int axis = 0; axis < dim; ++axis)
        write_transport(means, axis);
    }

  private:
    static auto at(AlignedArray &values, const std::size_t point)
    {
      return Lanes::Map(&values[point * n_lanes]);
    }

    template <typename Work>
    void for_each_cell(const Means &means, const Work &work)
    {
      for (std::size_t lane = 0; lane < n_lanes; ++lane)
        if (const std::size_t cell = means.cells[lane]; cell != Means::no_cell)
          work(lane, cell, owner.cells[cell].quadrants[means.quadrant]);
    }

    // In a cell on a p-n junction's wall, the mean of f is the dense corner's Maxwellian, while the
    // residual at the empty corner is one of hot electrons. So the floor's fat tail takes over
    // there.
    double widening_at_junction(const std::size_t cell) const
    {
      if (dim == 1 || !problem.holes || problem.n_groups() == 0)
        return 1;
      const auto corners = view(density + problem.n_corners * cell, problem.n_corners).cwiseAbs();
      constexpr double most = 25;
      return std::clamp(std::pow(corners.maxCoeff() / (corners.minCoeff() + 1e-300), 0.25) / 2, 1.,
                        most);
    }

    void set_shapes(const Means &means)
    {
      Lanes electrons = Lanes::Zero();
      for_each_cell(means,
                    [&](const std::size_t lane, const std::size_t cell, auto &)
                    {
                      electrons[Index(lane)] = std::max(cell_magnitude<dim>(density, cell), 1e-100);
                      electrons[Index(lane)] *= widening_at_junction(cell);
                      const Collisions<dim> *own = &problem.collisions(cell);
                      for (std::size_t point = 0; own != kinds[lane] && point < n_points; ++point)
                      {
                        rates[point * n_lanes + lane] = own->rates()[point];
                        times[point * n_lanes + lane] = 1 / (own->rates()[point] + shift + 1e-100);
                      }
                      kinds[lane] = own;
                    });
      for (std::size_t point = 0; point < n_points; ++point)
      {
        const Lanes shape = Lanes::Map(means.values + point * n_lanes).abs() +
                            owner.floor[Index(point)] * electrons;
        at(shapes, point) = shape;
        at(colliding, point) = shape * at(rates, point);
        at(flying, point) = shape * at(times, point);
      }
    }

    void write_collisions(const Means &means)
    {
      const Entries sums(basis.sums, shapes);
      const Entries collided(basis.products, colliding);
      const Entries tallies(basis.tallies, colliding);
      for_each_cell(means,
                    [&](const std::size_t lane, const std::size_t cell, auto &quadrant)
                    {
                      quadrant.scales = sums.of(lane, 1).cwiseInverse();
                      quadrant.slowing = collided.of(lane, n);
                      quadrant.excess = tallies.of(lane, n) * quadrant.scales.asDiagonal();
                      for (Index j = 0; j < n && problem.n_groups() > 0; ++j)
                        problem.collisions(cell).to_excess(1, quadrant.excess.col(j).data());
                    });
      const std::optional<Entries> stored =
          shift > 0 ? std::optional(Entries(basis.products, shapes)) : std::nullopt;
      for_each_cell(means,
                    [&](const std::size_t lane, std::size_t, auto &quadrant)
                    {
                      if (stored)
                        quadrant.slowing += shift * stored->of(lane, n);
                      quadrant.removal = quadrant.slowing * quadrant.scales.asDiagonal();
                    });
    }

    void write_transport(const Means &means, const unsigned int axis)
    {
      const Entries fluxes(basis.fluxes[axis], shapes);
      const Entries diffusion(basis.spreads[axis], flying);
      const Entries traces(basis.traces[axis], shapes);
      std::array<std::optional<Entries>, 2> forces; // by Drift
      for_each_cell(
          means,
          [&](const std::size_t lane, const std::size_t cell, auto &quadrant)
          {
            const double field = owner.cells[cell].field[axis];
            const Drift drift = drift_of(means.quadrant, axis, field);
            if (!forces[drift])
              forces[drift].emplace(basis.forces[axis][drift], shapes);
            const auto force = forces[drift]->of(lane, n);
            const auto scaled = quadrant.scales.asDiagonal();
            quadrant.flux[axis] = fluxes.of(lane, n) * scaled;
            quadrant.diffusion[axis] = diffusion.of(lane, 1)(0, 0);
            quadrant.removal += std::abs(field) * force * scaled;
            quadrant.force_on_shape[axis] = force.rowwise().sum(); // as the hats sum to one
            if (drift == falling)
              quadrant.traces[axis] = traces.of(lane, n) * scaled;
            else
              quadrant.traces[axis].resize(0, 0);

            const auto &exit =
                problem.space.cells[cell].faces[axis][1 - (means.quadrant >> axis & 1U)];
            if (exit.returns_electrons())
              owner.wall_shapes[exit.number * problem.n_pairs + without_bit(means.quadrant, axis)] =
                  VectorXd::Map(&shapes[lane], Index(n_points), Eigen::InnerStride<n_lanes>());
          });
    }

    LowOrderCells &owner;
    const Problem<dim> &problem;
    const LowOrderBasis<dim> &basis;
    Index n;
    std::size_t n_points;
    double shift;
    const double *density;

    // By momentum point and lane.
    AlignedArray shapes;                                     // s
    AlignedArray colliding;                                  // σ s
    AlignedArray flying;                                     // s/(σ + shift)
    AlignedArray rates;                                      // σ
    AlignedArray times;                                      // 1/(σ + shift)
    std::array<const Collisions<dim> *, n_lanes> kinds = {}; // whose rates each lane holds
  };

  template <int dim>
  LowOrderCells<dim>::LowOrderCells(const Problem<dim> &problem, const LowOrderBasis<dim> &basis)
      : problem(problem),
        basis(basis)
  {
    // The floor lets the error lie where f has no electrons yet. With phonons it must also give the
    // shape a fat tail: under a steep one, a small residual at high energy could only be met by
    // large amplitudes of alternating sign, and the iteration would diverge.
    constexpr double with_phonons = dim == 1 ? 1 : 0.2; // few functions could not undo a large one
    const double share = problem.n_groups() > 0 ? with_phonons : 2e-3;
    const MomentumSpace<dim> &momenta = problem.momenta;
    floor = view(momenta.maxwellian.data(), momenta.size()).cwiseSqrt();
    floor = (share / problem.n_quadrants / view(momenta.weights.data(), momenta.size()).dot(floor) *
             floor)
                .cwiseMax(1e-100);
  }

  template <int dim>
  VectorXd LowOrderCells<dim>::shape_of(const VectorXd &means, const double density) const
  {
    return means.cwiseAbs() + std::max(density, 1e-100) * floor;
  }

  template <int dim>
  MeansWatcher LowOrderCells<dim>::begin(const double new_shift, const Parts<const double> &given)
  {
    const std::size_t n_points = problem.momenta.size();
    shift = new_shift;
    cells.resize(problem.n_cells());
    wall_shapes.resize(problem.space.wall_faces.size() * problem.n_pairs);
    gains.clear();
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
    {
      for (unsigned int axis = 0; axis < dim; ++axis)
        cells[cell].field[axis] = problem.field(given.potential, cell, axis);
      const auto [entry, is_new] = gains.try_emplace(&problem.collisions(cell));
      cells[cell].gain = &entry->second;
      if (!is_new)
        continue;
      const auto rates = view(problem.collisions(cell).rates().data(), n_points);
      const VectorXd tallies = basis.tallies * rates;
      entry->second = {
          basis.sums * rates.cwiseProduct(view(problem.momenta.maxwellian.data(), n_points)),
          MatrixXd::Map(tallies.data(), Index(problem.n_groups()), basis.size()).transpose()};
    }
    const auto batches = std::make_shared<std::vector<Batch>>(problem.n_quadrants,
                                                              Batch(*this, shift, given.density));
    return [batches](const Means &means) { (*batches)[means.quadrant].write(means); };
  }

  template class LowOrderCells<1>;
  template class LowOrderCells<2>;
}
