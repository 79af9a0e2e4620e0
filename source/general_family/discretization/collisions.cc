#include "general_family/discretization/collisions.h"

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace boltzsweep::general
{
  namespace
  {
    // The integral over the energy of (B_h(e + jump) − B_h(e)) B_g(e), times the states and their
    // rate of scattering, for all phonons. Each column sums to zero. The momenta of one length p
    // have the weight `sphere` p² dp.
    Eigen::MatrixXd transfer_matrix(const Scattering &scattering, const Vector &nodes,
                                    const double sphere)
    {
      constexpr int n_pieces = 48; // of each interval, for the midpoint rule in √e
      const KaneBand &band = scattering.band();
      const auto n = static_cast<Eigen::Index>(nodes.size());
      Eigen::MatrixXd transfer = Eigen::MatrixXd::Zero(n, n);
      for (Eigen::Index interval = 0; interval + 1 < n; ++interval)
        for (int piece = 0; piece < n_pieces; ++piece)
        {
          const double step =
              (std::sqrt(nodes[interval + 1]) - std::sqrt(nodes[interval])) / n_pieces;
          const double root = std::sqrt(nodes[interval]) + (piece + 0.5) * step;
          const double energy = root * root;
          const double states = sphere * band.states(energy) * 2 * root * step;
          const Hats before(nodes, energy);
          for (const auto &[jump, rate] : scattering.transitions())
          {
            if (jump == 0)
              continue;
            const double flow = states * rate(energy);
            const Hats after(nodes, energy + jump);
            for (const unsigned int from : {0, 1})
              for (const unsigned int to : {0, 1})
              {
                transfer(after.first + to, interval + from) +=
                    flow * before.share(from) * after.share(to);
                transfer(interval + to, interval + from) -=
                    flow * before.share(from) * before.share(to);
              }
          }
        }
      return transfer;
    }

    // The hats are graded like the momentum cells, up to a width of a few phonon energies. With
    // wider ones Galerkin's method has a sawtooth that would fill the highest energies.
    template <int dim>
    Vector hat_nodes(const MomentumSpace<dim> &momenta, const Scattering &scattering)
    {
      // More hats than this would have too few momentum points each. A plane has fewer slices.
      const Vector graded = MomentumSpace<dim>::graded_energies(
          dim == 1 ? 4 * momenta.n_cells() / 3 : momenta.n_cells() + 1, momenta.highest_energy);
      constexpr double most_jumps = 3;     // in a hat's width, on meshes of up to
      constexpr double usual_cells = 16;   // so many cells; finer ones get narrower hats
      constexpr double least_share = 0.25; // of the last graded hat
      const double widest = std::max(most_jumps * scattering.largest_jump() *
                                         std::min(1., usual_cells / momenta.n_cells()),
                                     least_share * (graded.back() - graded[graded.size() - 2]));

      Vector nodes = {0};
      for (std::size_t k = 1; k < graded.size() && graded[k] - graded[k - 1] < widest; ++k)
        nodes.push_back(graded[k]);
      const double start = nodes.back();
      const double n_more = std::ceil((graded.back() - start) / widest);
      for (int k = 1; k <= n_more; ++k)
        nodes.push_back(start + (graded.back() - start) * k / n_more);
      return nodes;
    }
  }

  template <int dim>
  Collisions<dim>::Lattice::Lattice(const MomentumSpace<dim> &momenta, const Scattering *scattering)
      : momenta(momenta),
        scattering(scattering)
  {
    if (scattering == nullptr)
      return;
    group_energies = hat_nodes(momenta, *scattering);
    for (const double energy : momenta.energies)
    {
      hats.emplace_back(group_energies, energy);
      rates.push_back(scattering->lattice_rate(energy));
    }
    // MomentumSpace leaves out the 2π of a slice's ring in one dimension, and the lower half of the
    // third axis in two.
    constexpr double sphere = dim == 1 ? 2 : 2 * M_PI;
    transfer = transfer_matrix(*scattering, group_energies, sphere);

    // The corners of the mesh lie beyond the last node, where the hats know no cooling. Electrons
    // would linger there, so they drop to the hat below when they collide.
    double beyond = 0;
    for (std::size_t point = 0; point < momenta.size(); ++point)
      if (momenta.energies[point] > group_energies.back())
        beyond += momenta.n_quadrants * momenta.weights[point] * rates[point];
    transfer.rightCols<1>().tail<2>() += Eigen::Vector2d(beyond, -beyond);
  }

  template <int dim>
  Collisions<dim>::Collisions(const Lattice &lattice, const double rate)
      : lattice(lattice),
        loss_rates(lattice.momenta.size(), rate),
        mean_free_path(1 / rate)
  {
    Assert(lattice.scattering == nullptr, dealii::ExcInternalError());
    set_drift_shapes();
  }

  template <int dim>
  Collisions<dim>::Collisions(const Lattice &lattice, const Impurities &impurities,
                              const double surface)
      : lattice(lattice),
        loss_rates(lattice.rates),
        maxwellian_tallies(lattice.n_groups()),
        importances(lattice.n_groups())
  {
    Assert(lattice.scattering != nullptr, dealii::ExcInternalError());
    const MomentumSpace<dim> &momenta = lattice.momenta;
    const std::size_t n = lattice.n_groups();
    Vector diagonal(n), off_diagonal(n);
    for (std::size_t point = 0; point < momenta.size(); ++point)
    {
      loss_rates[point] += lattice.scattering->impurity_rate(impurities, momenta.energies[point]);
      if (surface > 0)
        loss_rates[point] += surface * lattice.scattering->surface_rate(momenta.energies[point]);
      const double weight = momenta.n_quadrants * momenta.weights[point] * loss_rates[point];
      mean_free_path += weight * momenta.speeds[0][point] * momenta.drifting[0][point] /
                        (loss_rates[point] * loss_rates[point]);
      const Hats &hats = lattice.hats[point];
      off_diagonal[hats.first] += weight * hats.share(0) * hats.share(1);
      for (const unsigned int k : {0, 1})
      {
        diagonal[hats.first + k] += weight * hats.share(k) * hats.share(k);
        importances[hats.first + k] += weight * hats.share(k);
        maxwellian_tallies[hats.first + k] += weight * hats.share(k) * momenta.maxwellian[point];
      }
    }
    const double total = std::accumulate(maxwellian_tallies.begin(), maxwellian_tallies.end(), 0.);
    for (std::size_t g = 0; g < n; ++g)
    {
      importances[g] /= total;
      const double pivot = diagonal[g] - (g > 0 ? multipliers[g - 1] * off_diagonal[g - 1] : 0);
      Assert(pivot > 0, dealii::ExcMessage("A hat has no momentum points of its own."));
      inverse_pivots.push_back(1 / pivot);
      multipliers.push_back(off_diagonal[g] / pivot);
    }
    set_drift_shapes();
  }

  template <int dim>
  void Collisions<dim>::set_drift_shapes()
  {
    const MomentumSpace<dim> &momenta = lattice.momenta;
    const auto array = [](const Vector &values)
    { return Eigen::ArrayXd::Map(values.data(), Eigen::Index(values.size())); };
    const Eigen::ArrayXd rates = array(loss_rates) + 1e-100;
    for (unsigned int axis = 0; axis < dim && dim > 1; ++axis)
    {
      const Eigen::ArrayXd fluxes = array(momenta.weights) * array(momenta.drifting[axis]);
      const double factor = fluxes.sum() / (fluxes * array(momenta.speeds[axis]) / rates).sum();
      const Eigen::ArrayXd shape =
          momenta.n_quadrants *
          (factor * array(momenta.drifting[axis]) / rates - array(momenta.maxwellian));
      drift_shapes[axis].at_points.assign(shape.begin(), shape.end());
      for (std::size_t line = 0; line < momenta.n_lines(); ++line)
        drift_shapes[axis].at_rest.push_back(momenta.at_rest(shape.data(), dim - 1 - axis, line));
    }
  }

  template <int dim>
  void Collisions<dim>::emit(const double density, const double *excess, double *gain) const
  {
    const Vector &maxwellian = lattice.momenta.maxwellian;
    const bool has_excess = lattice.n_groups() > 0;
    for (std::size_t point = 0; point < loss_rates.size(); ++point)
      gain[point] =
          loss_rates[point] * (density * maxwellian[point] +
                               (has_excess ? lattice.hats[point].interpolate(excess) : 0));
  }

  template <int dim>
  void Collisions<dim>::tally(const double *f, double *collided) const
  {
    for (std::size_t point = 0; point < lattice.hats.size(); ++point)
    {
      const Hats &hats = lattice.hats[point];
      const double electrons = lattice.momenta.weights[point] * loss_rates[point] * f[point];
      collided[hats.first] += electrons - electrons * hats.second_share;
      collided[hats.first + 1] += electrons * hats.second_share;
    }
  }

  template <int dim>
  void Collisions<dim>::solve_mass_matrix(double *values) const
  {
    const std::size_t n = lattice.n_groups();
    for (std::size_t g = 1; g < n; ++g)
      values[g] -= multipliers[g - 1] * values[g - 1];
    for (std::size_t g = n; g-- > 0;)
      values[g] = inverse_pivots[g] * values[g] - (g + 1 < n ? multipliers[g] * values[g + 1] : 0);
  }

  template <int dim>
  void Collisions<dim>::to_projection(const double density, double *tallies) const
  {
    for (std::size_t g = 0; g < lattice.n_groups(); ++g)
      tallies[g] -= density * maxwellian_tallies[g];
    solve_mass_matrix(tallies);
  }

  template <int dim>
  void Collisions<dim>::to_excess(const double density, double *tallies) const
  {
    to_projection(density, tallies);
    auto projection = Eigen::VectorXd::Map(tallies, lattice.transfer.cols());
    Eigen::VectorXd moved = lattice.transfer * projection;
    solve_mass_matrix(moved.data());
    projection += moved;
  }

  template class Collisions<1>;
  template class Collisions<2>;
}
