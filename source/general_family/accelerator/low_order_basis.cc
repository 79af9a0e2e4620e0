#include "general_family/accelerator/low_order_basis.h"

namespace boltzsweep::general
{
  namespace
  {
    using Table = LowOrderBasis<1>::Table;
    using Triplets = std::vector<Eigen::Triplet<double, Eigen::Index>>;

    Table table_of(const Eigen::Index n_rows, const std::size_t n_columns, const Triplets &entries)
    {
      Table table(n_rows, Eigen::Index(n_columns));
      table.setFromTriplets(entries.begin(), entries.end());
      return table;
    }

    // The Table of the matrix Σ left(point, i) right(point, j) shape(point).
    Table table_of_products(const Table &left, const Table &right)
    {
      Triplets entries;
      for (Eigen::Index point = 0; point < left.rows(); ++point)
        for (Table::InnerIterator i(left, point); i; ++i)
          for (Table::InnerIterator j(right, point); j; ++j)
            entries.emplace_back(i.col() + left.cols() * j.col(), point, i.value() * j.value());
      return table_of(left.cols() * right.cols(), left.rows(), entries);
    }

    auto as_diagonal(const Vector &values)
    {
      return Eigen::VectorXd::Map(values.data(), Eigen::Index(values.size())).asDiagonal();
    }

    // Some of the `energies`, such that √(2e) grows from each to the next by `first` and by the
    // factor `growth`. They are dense among the slow electrons, whose collisions with impurities
    // hardly change their energy.
    Vector hat_nodes(const Vector &energies, const double first, const double growth)
    {
      Vector nodes = {0};
      for (const double energy : energies)
        if (std::sqrt(2 * energy) >= first + growth * std::sqrt(2 * nodes.back()))
          nodes.push_back(energy);
      if (nodes.size() == 1)
        nodes.emplace_back();
      nodes.back() = energies.back();
      return nodes;
    }
  }

  // The hats are sums of those of the collisions, so elastic collisions are exactly invisible to
  // them. Otherwise the small error of that large term would outweigh the phonons.
  template <int dim>
  void LowOrderBasis<dim>::set_values(const typename Collisions<dim>::Lattice &lattice)
  {
    const MomentumSpace<dim> &momenta = lattice.momenta;
    const bool has_phonons = lattice.n_groups() > 0;
    const Vector energies =
        has_phonons ? lattice.group_energies
                    : momenta.graded_energies(momenta.n_cells(), momenta.highest_energy);
    const Vector nodes =
        dim == 1 ? hat_nodes(energies, /*first=*/0.2, /*growth=*/1.1) : Vector{0, energies.back()};
    const auto n = Eigen::Index(dim == 1 || has_phonons ? nodes.size() : 1);
    Triplets entries;
    for (std::size_t point = 0; point < momenta.size(); ++point)
    {
      const Hats hats(nodes, momenta.energies[point]);
      for (const unsigned int k : {0, 1})
        entries.emplace_back(point, n > 1 ? hats.first + k : 0, hats.share(k));
    }
    values = table_of(Eigen::Index(momenta.size()), n, entries);
  }

  template <int dim>
  LowOrderBasis<dim>::LowOrderBasis(const Problem<dim> &problem)
  {
    const typename Collisions<dim>::Lattice &lattice = problem.lattice;
    const MomentumSpace<dim> &momenta = lattice.momenta;
    set_values(lattice);
    const Table weighted = as_diagonal(momenta.weights) * values;
    at_points = values;
    sums = weighted.transpose();
    products = table_of_products(weighted, values);

    Triplets hats;
    for (std::size_t point = 0; point < lattice.hats.size(); ++point)
      for (const unsigned int k : {0, 1})
        hats.emplace_back(point, lattice.hats[point].first + k, lattice.hats[point].share(k));
    const Table groups = table_of(values.rows(), lattice.n_groups(), hats);

    tallies = table_of_products(groups, weighted);
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      set_axis(momenta, axis);
      set_balance(problem, axis);
    }
  }

  template <int dim>
  void LowOrderBasis<dim>::set_balance(const Problem<dim> &problem, const unsigned int axis)
  {
    const MomentumSpace<dim> &momenta = problem.momenta;
    const bool by_line = problem.balances_lines(axis);
    const auto tested = [&](const Vector &source)
    {
      ByRows matrix = ByRows::Zero(size(), by_line ? Eigen::Index(momenta.n_lines()) : 1);
      for (std::size_t point = 0; point < momenta.size(); ++point)
      {
        const std::size_t line = momenta.line_of(axis, point);
        matrix.col(by_line ? Eigen::Index(line) : 0) +=
            momenta.weights[point] * source[point] /
            (by_line ? momenta.maxwellian_at_rest[line] : 1) *
            at_points.row(Eigen::Index(point)).transpose();
      }
      return matrix;
    };
    drifting[axis] = tested(momenta.drifting[axis]);
    for (const Drift drift : {rising, falling})
      balance[axis][drift] = tested(momenta.balance[axis][drift]);
  }

  template <int dim>
  void LowOrderBasis<dim>::set_axis(const MomentumSpace<dim> &momenta, const unsigned int axis)
  {
    const Table weighted = sums.transpose();
    fluxes[axis] = table_of_products(as_diagonal(momenta.speeds[axis]) * weighted, values);
    outflows[axis] = Table(sums * as_diagonal(momenta.speeds[axis]));
    Triplets squares;
    for (std::size_t point = 0; point < momenta.size(); ++point)
      squares.emplace_back(0, point,
                           momenta.weights[point] * std::pow(momenta.speeds[axis][point], 2));
    spreads[axis] = table_of(1, momenta.size(), squares);
    for (const Drift drift : {rising, falling})
    {
      Triplets transposed;
      momenta.for_each_force_entry(
          axis, drift,
          [&transposed](const std::size_t row, const std::size_t column, const double value)
          { transposed.emplace_back(column, row, value); });
      forces[axis][drift] =
          table_of_products(table_of(values.rows(), momenta.size(), transposed) * weighted, values);
    }

    const auto n_lines = Eigen::Index(momenta.n_lines());
    Triplets at_rest;
    entering[axis].setZero(size(), n_lines);
    for (Eigen::Index line = 0; line < n_lines; ++line)
      for (const unsigned int k : {0, 1})
      {
        const auto point =
            Eigen::Index(momenta.first_of_line(axis, line) + k * momenta.stride(axis));
        const double share = k == 0 ? near_share : far_share;
        for (Table::InnerIterator z(values, point); z; ++z)
          entering[axis](z.col(), line) += momenta.line_weights[line] * share * z.value();
        at_rest.emplace_back(point, line, share);
      }
    traces[axis] = table_of_products(table_of(values.rows(), n_lines, at_rest), values);
  }

  template <int dim>
  Eigen::VectorXd LowOrderBasis<dim>::tested_return(const Problem<dim> &problem,
                                                    const std::size_t face,
                                                    Eigen::VectorXd outflow) const
  {
    problem.boundaries.reflect(face, outflow.data());
    const ByRows &tests = outflows[problem.space.wall_faces[face].axis];
    Eigen::VectorXd tested(problem.n_pairs * problem.n_pairs * size());
    for (Eigen::Index k = 0; k * size() < tested.size(); ++k)
      tested.segment(k * size(), size()) = tests * outflow.segment(k * tests.cols(), tests.cols());
    return tested;
  }

  template class LowOrderBasis<1>;
  template class LowOrderBasis<2>;
}
