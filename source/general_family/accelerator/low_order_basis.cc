#include "general_family/accelerator/low_order_basis.h"

namespace boltzsweep::general
{
  namespace
  {
    using Table = LowOrderBasis<1>::Table;
    using Entries = std::vector<Eigen::Triplet<double, Eigen::Index>>;

    Table table_of(const Eigen::Index n_rows, const std::size_t n_columns, const Entries &entries)
    {
      Table table(n_rows, Eigen::Index(n_columns));
      table.setFromTriplets(entries.begin(), entries.end());
      return table;
    }

    // The Table of the matrix Σ left(point, i) right(point, j) shape(point).
    Table table_of_products(const Table &left, const Table &right)
    {
      Entries entries;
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

    // The nodes of the hats, in √(2e). They are dense among the slow electrons, whose collisions
    // with impurities hardly change their energy. Each interval spans at least a momentum cell.
    template <int dim>
    Vector hat_nodes(const MomentumSpace<dim> &momenta, const double first, const double growth)
    {
      Vector nodes = {0};
      for (const double momentum : momenta.nodes)
        if (const double root = std::sqrt(2 * momenta.band.energy(momentum * momentum));
            root >= first + growth * nodes.back())
          nodes.push_back(root);
      const double last = std::sqrt(2 * momenta.highest_energy);
      if (nodes.size() == 1)
        nodes.push_back(last);
      nodes.back() = last;
      return nodes;
    }
  }

  template <int dim>
  void LowOrderBasis<dim>::set_values(const MomentumSpace<dim> &momenta)
  {
    const bool has_slices = momenta.size() > std::pow(2 * momenta.n_cells(), dim);
    Entries entries;
    if (dim > 1)
    {
      n_hats = 0 > 0 ? 0 : has_slices ? 2 : 1;
      Vector nodes;
      for (int k = 0; k < n_hats; ++k)
        nodes.push_back(momenta.highest_energy * std::pow(k / (n_hats - 1.), 3));
      for (std::size_t point = 0; point < momenta.size(); ++point)
        if (n_hats == 1)
          entries.emplace_back(point, 0, 1);
        else
        {
          const Hats hats(nodes, momenta.energies[point]);
          for (const unsigned int k : {0, 1})
            entries.emplace_back(point, hats.first + k, hats.share(k));
        }
      values = table_of(Eigen::Index(momenta.size()), n_hats, entries);
      return;
    }

    const Vector narrow = hat_nodes(momenta, /*first=*/0.3, /*growth=*/1.3);
    const Vector wide = hat_nodes(momenta, /*first=*/1, /*growth=*/2.2);
    n_hats = Eigen::Index(narrow.size());
    const auto n_wide = Eigen::Index(has_slices ? wide.size() : 0);
    for (std::size_t point = 0; point < momenta.size(); ++point)
    {
      const double root = std::sqrt(2 * momenta.energies[point]);
      const Hats narrow_hats(narrow, root);
      const Hats wide_hats(wide, root);
      for (const unsigned int k : {0, 1})
      {
        entries.emplace_back(point, narrow_hats.first + k, narrow_hats.share(k));
        for (unsigned int axis = 0; has_slices && axis < dim; ++axis)
          entries.emplace_back(point, n_hats + axis * n_wide + wide_hats.first + k,
                               wide_hats.share(k) * momenta.speeds[axis][point]);
      }
    }
    values = table_of(Eigen::Index(momenta.size()), n_hats + dim * n_wide, entries);
  }

  template <int dim>
  LowOrderBasis<dim>::LowOrderBasis(const typename Collisions<dim>::Lattice &lattice)
  {
    const MomentumSpace<dim> &momenta = lattice.momenta;
    set_values(momenta);
    const Table weighted = as_diagonal(momenta.weights) * values;
    sums = weighted.transpose();
    products = table_of_products(weighted, values);

    Entries hats;
    for (std::size_t point = 0; point < lattice.hats.size(); ++point)
      for (const unsigned int k : {0, 1})
        hats.emplace_back(point, lattice.hats[point].first + k, lattice.hats[point].share(k));
    tallies = table_of_products(table_of(values.rows(), lattice.n_groups(), hats), weighted);
    for (unsigned int axis = 0; axis < dim; ++axis)
      set_axis(momenta, axis);
  }

  template <int dim>
  void LowOrderBasis<dim>::set_axis(const MomentumSpace<dim> &momenta, const unsigned int axis)
  {
    const Table weighted = sums.transpose();
    fluxes[axis] = table_of_products(as_diagonal(momenta.speeds[axis]) * weighted, values);
    outflows[axis] = sums * as_diagonal(momenta.speeds[axis]);
    drifting[axis] = sums * Eigen::VectorXd::Map(momenta.drifting[axis].data(), values.rows());
    Entries squares;
    for (std::size_t point = 0; point < momenta.size(); ++point)
      squares.emplace_back(0, point,
                           momenta.weights[point] * std::pow(momenta.speeds[axis][point], 2));
    spreads[axis] = table_of(1, momenta.size(), squares);
    for (const Drift drift : {rising, falling})
    {
      Entries transposed;
      momenta.for_each_force_entry(
          axis, drift,
          [&transposed](const std::size_t row, const std::size_t column, const double value)
          { transposed.emplace_back(column, row, value); });
      forces[axis][drift] =
          table_of_products(table_of(values.rows(), momenta.size(), transposed) * weighted, values);
      balance[axis][drift] =
          sums * Eigen::VectorXd::Map(momenta.balance[axis][drift].data(), values.rows());
    }

    const auto n_lines = Eigen::Index(momenta.n_lines());
    Entries at_rest;
    entering[axis].setZero(size(), n_lines);
    for (Eigen::Index line = 0; line < n_lines; ++line)
      for (const unsigned int k : {0, 1})
      {
        const auto point =
            Eigen::Index(momenta.first_of_line(axis, line) + k * momenta.stride(axis));
        for (Table::InnerIterator z(values, point); z; ++z)
        {
          const double value = (k == 0 ? near_share : far_share) * z.value();
          at_rest.emplace_back(line + n_lines * z.col(), point, value);
          entering[axis](z.col(), line) += momenta.line_weight(axis, line) * value;
        }
      }
    traces[axis] = table_of(n_lines * size(), momenta.size(), at_rest);
  }

  template class LowOrderBasis<1>;
  template class LowOrderBasis<2>;
}
