#include "general_family/bulk/bulk_state.h"

#include "general_family/discretization/collisions.h"
#include "general_family/transport/line_kernel.h"

#include <Eigen/QR>

#include <numeric>

namespace boltzsweep::general
{
  namespace
  {
    // Without x, the falling half feeds the rising one and nothing comes back, so one sweep inverts
    // transport. What remains is a small linear system for the excess of the gain.
    class UniformCrystal
    {
    public:
      UniformCrystal(const Scattering &scattering, const Impurities &impurities, const double field,
                     const MomentumResolution &resolution)
          : momenta(scattering.band(), resolution),
            lattice(momenta, &scattering),
            collisions(lattice, impurities),
            field(field),
            gain(momenta.size()),
            halves{gain, gain}
      {
      }

      BulkState solve()
      {
        // The density is one. Mass is conserved, so of these equations one repeats the others.
        const auto n = Eigen::Index(lattice.n_groups());
        Eigen::MatrixXd matrix(n + 1, n);
        for (Eigen::Index group = 0; group < n; ++group)
          matrix.col(group) =
              change_by_sweep(0, Eigen::VectorXd::Unit(n, group)) / collisions.importance(group);
        Eigen::VectorXd excess =
            matrix.colPivHouseholderQr().solve(-change_by_sweep(1, Eigen::VectorXd::Zero(n)));
        for (Eigen::Index group = 0; group < n; ++group)
          excess[group] /= collisions.importance(group);
        change_by_sweep(1, excess);

        BulkState state = {};
        for (std::size_t point = 0; point < momenta.size(); ++point)
        {
          const double weight = momenta.weights[point];
          state.velocity +=
              weight * momenta.speeds[0][point] * (halves[rising][point] - halves[falling][point]);
          state.mean_energy +=
              weight * momenta.energies[point] * (halves[rising][point] + halves[falling][point]);
        }
        return state;
      }

    private:
      // What a sweep adds to the excess, each hat by its importance, and last to the density.
      Eigen::VectorXd change_by_sweep(const double density, const Eigen::VectorXd &excess)
      {
        collisions.emit(density, excess.data(), gain.data());
        Vector traces(momenta.n_lines()), other_traces(traces), other_end(gain);
        const Eigen::Index n = excess.size();
        Eigen::VectorXd result = Eigen::VectorXd::Zero(n + 1);
        for (const Drift drift : {falling, rising})
        {
          Vector &f = halves[drift];
          kernels::HalfCell task = {}; // of infinite width, so that its two ends are alike
          task.n_cells = momenta.n_cells();
          task.n_slices = momenta.n_lines();
          task.nodes = momenta.nodes.data();
          task.speeds = task.entering = task.drifting = momenta.speeds[0].data();
          task.rates = collisions.rates().data();
          task.balance = momenta.balance[0][drift].data();
          task.is_rising = drift == rising;
          task.force = field;
          task.density = {density, density};
          task.gain = {gain.data(), gain.data()};
          task.f = {other_end.data(), f.data()};
          task.traces = {other_traces.data(), traces.data()};
          kernels::sweep_half_cell(task);
          collisions.tally(f.data(), result.data());
          result[n] += std::inner_product(f.begin(), f.end(), momenta.weights.begin(), 0.);
        }
        collisions.to_excess(result[n], result.data());
        for (Eigen::Index group = 0; group < n; ++group)
          result[group] = collisions.importance(group) * (result[group] - excess[group]);
        result[n] -= density;
        return result;
      }

      MomentumSpace<1> momenta;
      Collisions<1>::Lattice lattice;
      Collisions<1> collisions;
      double field;
      Vector gain;
      std::array<Vector, 2> halves; // by Drift
    };
  }

  double reach_of(const double mean_energy)
  {
    constexpr double at_rest = 18; // where a Maxwellian has fallen to 10⁻⁸
    constexpr double multiple = 8;
    return std::max(at_rest, multiple * mean_energy);
  }

  BulkState solve_bulk(const Scattering &scattering, const Impurities &impurities,
                       const double field, const unsigned int n_cells, const double least_energy)
  {
    // A mesh that is too short holds the mean energy down, so it grows until the energy fits.
    constexpr int most_attempts = 20;
    constexpr double margin = 1.2;
    BulkState state = {};
    double reach = least_energy > 0 ? margin * reach_of(least_energy) : reach_of(0);
    for (int attempt = 0; attempt < most_attempts; ++attempt)
    {
      state = UniformCrystal(scattering, impurities, field, {n_cells, n_cells, reach}).solve();
      if (reach_of(state.mean_energy) <= reach)
        break;
      reach = margin * std::min(reach_of(state.mean_energy), 2 * reach);
    }
    return state;
  }
}
