#include "drift_diffusion/equations.h"

#include "drift_diffusion/scharfetter_gummel.h"

#include <Eigen/Core>
#include <Eigen/LU>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // The unknowns at each node: first the potential, in thermal voltages, and then the density.
    using Nodes = std::vector<Eigen::Vector2d>;

    // Newton's method damps its steps in another way for a state that carries no current.
    enum class Regime
    {
      equilibrium,
      biased
    };

    // The tolerances of Newton's method, for its relative change of the unknowns.
    constexpr double equilibrium_tolerance = 1e-6;
    constexpr double passing_tolerance = 1e-2; // at the biases on the way to the wanted one
    constexpr double final_tolerance = 1e-7;

    // The equations as balances over the volume around each node. Fluxes are measured in units of
    // the least diffusivity, so that they stay in range where collisions vanish.
    class Newton
    {
    public:
      explicit Newton(const DriftDiffusionEquations &given)
          : given(given),
            n_cells(given.nodes.size() - 1),
            zeta(given.model.zeta),
            screening(given.model.charge_factor() / given.model.thermal_potential()),
            current_unit(*std::min_element(given.diffusivities.begin(), given.diffusivities.end())),
            donors(n_cells + 1),
            volumes(donors),
            history(donors)
      {
        for (std::size_t i = 0; i < n_cells; ++i)
        {
          resistances.push_back(width(i) * current_unit / given.diffusivities[i]);
          for (const unsigned int side : {0, 1})
          {
            volumes[i + side] += 0.5 * width(i);
            donors[i + side] += 0.5 * width(i) * given.doping[i].at((2. * side - 1) / 3);
          }
        }
      }

      double width(const std::size_t i) const { return given.nodes[i + 1] - given.nodes[i]; }

      // The potential of the right end, in thermal voltages above the left one.
      double rise() const
      {
        return (given.ends[1].potential - given.ends[0].potential) /
               given.model.thermal_potential();
      }

      // Add the time derivative rate (ρ − history).
      void set_step(const double new_rate, const Vector &densities)
      {
        rate = new_rate / current_unit;
        history = densities;
      }

      // The state whose electrons just balance the doping, with the potential that would hold them
      // in equilibrium.
      Nodes neutral() const
      {
        const double left = given.ends[0].density;
        const double right = given.ends[1].density;
        const double least = 1e-8 * std::max(left, right); // keeps the logarithm finite
        Nodes nodes;
        for (std::size_t k = 0; k <= n_cells; ++k)
        {
          const double density = k == 0         ? left
                                 : k == n_cells ? right
                                                : std::max(donors[k] / (zeta * volumes[k]), least);
          nodes.emplace_back(std::log(density / left), density);
        }
        return nodes;
      }

      // Improve `nodes` by Newton's method, and return whether it converged. Its first step moves
      // the potential of the right contact to `potential`.
      bool solve(const double potential, const double tolerance, const Regime regime,
                 Nodes &nodes) const
      {
        // A biased solve gives up early, because follow_bias() can try a smaller increment.
        const bool is_equilibrium = regime == Regime::equilibrium;
        const int most_iterations = is_equilibrium ? 100 : 12;
        for (int iteration = 0; iteration < most_iterations; ++iteration)
        {
          const Nodes step = newton_step(potential - nodes.back()[0], nodes);
          double size = 0;
          for (std::size_t k = 0; k < nodes.size(); ++k)
          {
            const double relative = step[k][1] / nodes[k][1];
            if (!std::isfinite(relative))
              return false;
            size = std::max(
                {size, std::abs(relative), std::abs(step[k][0]) / (1 + std::abs(potential))});
            if (is_equilibrium)
            {
              const double damped = std::copysign(std::log1p(std::abs(step[k][0])), step[k][0]);
              nodes[k] = {nodes[k][0] + damped, nodes[k][1] * std::exp(damped)};
            }
            else
              nodes[k] = {nodes[k][0] + step[k][0], nodes[k][1] * positive_factor(relative)};
          }
          if (size < tolerance)
            return true;
        }
        return false;
      }

      // Move the potential of the right contact to `target`, in increments that double while
      // Newton's method converges and shrink when it does not. Returns whether the target was
      // reached.
      bool follow_bias(const double target, Nodes &nodes) const
      {
        constexpr int most_attempts = 500;
        double increment = 8; // thermal voltages
        for (int attempt = 0; attempt < most_attempts; ++attempt)
        {
          const double remaining = target - nodes.back()[0];
          const bool is_last = std::abs(remaining) <= increment;
          Nodes trial = nodes;
          if (!solve(is_last ? target : nodes.back()[0] + std::copysign(increment, remaining),
                     is_last ? final_tolerance : passing_tolerance, Regime::biased, trial))
          {
            if (remaining == 0)
              break;
            increment = 0.25 * std::min(increment, std::abs(remaining));
            continue;
          }
          nodes = trial;
          increment *= 2;
          if (is_last)
            return true;
        }
        return false;
      }

      // The cell in which to measure the current. The flux is a difference of drift and diffusion,
      // so it has the least round-off where those two are smallest.
      unsigned int quietest_cell(const Nodes &nodes) const
      {
        unsigned int best = 0;
        for (unsigned int i = 0; i < n_cells; ++i)
          if (nodes[i][1] / resistances[i] < nodes[best][1] / resistances[best])
            best = i;
        return best;
      }

      double current(const Nodes &nodes, const unsigned int i) const
      {
        return current_unit * passage(nodes, i).value[1];
      }

      // The current is that of the quietest cell, everywhere.
      DriftDiffusionSolution solution_of(const Nodes &nodes) const
      {
        DriftDiffusionSolution solution = {{}, {}, current(nodes, quietest_cell(nodes)), {}};
        for (const Eigen::Vector2d &node : nodes)
        {
          solution.potential.push_back(given.ends[0].potential +
                                       given.model.thermal_potential() * node[0]);
          solution.density.push_back(node[1]);
        }
        solution.electron_current.assign(n_cells, solution.current);
        return solution;
      }

    private:
      // The field and the flux in a cell, which couple its two nodes, with their derivatives by the
      // unknowns of the left and of the right node.
      struct Passage
      {
        Eigen::Vector2d value;
        Eigen::Matrix2d by_left, by_right;
      };

      Passage passage(const Nodes &nodes, const unsigned int i) const
      {
        const double rise = nodes[i + 1][0] - nodes[i][0];
        const ScharfetterGummel unit(rise, nodes[i][1], nodes[i + 1][1]);
        const auto [share, share_slope] =
            given.saturation ? given.saturation(i, std::abs(rise) / width(i)) : std::array{1., 0.};
        const double resistance = resistances[i] / share;
        const double flux = unit.flux / resistance;
        const double by_rise = unit.by_rise / resistance +
                               flux * share_slope / (share * std::copysign(width(i), rise));
        Passage result;
        result.value << rise / width(i), flux;
        result.by_left << -1 / width(i), 0, -by_rise, unit.forward / resistance;
        result.by_right << 1 / width(i), 0, by_rise, -unit.backward / resistance;
        return result;
      }

      // The linearised equations of a node: their matrices for its left neighbour, itself and its
      // right neighbour, and their residual.
      struct Row
      {
        Eigen::Matrix2d left, diagonal, right;
        Eigen::Vector2d residual;
      };

      Row inner_row(const Nodes &nodes, const unsigned int k, const Passage &left,
                    const Passage &right) const
      {
        Row row = {-left.by_left, right.by_left - left.by_right, right.by_right,
                   right.value - left.value};
        row.residual[0] -= screening * (zeta * volumes[k] * nodes[k][1] - donors[k]);
        row.diagonal(0, 1) -= screening * zeta * volumes[k];
        row.residual[1] += rate * volumes[k] * (nodes[k][1] - history[k]);
        row.diagonal(1, 1) += rate * volumes[k];
        return row;
      }

      // The potential of an end changes by `potential_step`. `inner` is the passage beside it.
      Row end_row(const unsigned int end, const Eigen::Vector2d &node, const Passage &inner,
                  const double potential_step) const
      {
        Row row = {Eigen::Matrix2d::Zero(),
                   Eigen::Matrix2d::Identity(),
                   Eigen::Matrix2d::Zero(),
                   {-potential_step, node[1] - given.ends[end].density}};
        if (const std::optional<double> velocity = given.ends[end].exchange_velocity)
        {
          const double inward = (end == 0 ? 1 : -1) * current_unit / *velocity;
          row.residual[1] += inward * inner.value[1];
          row.diagonal.row(1) += inward * (end == 0 ? inner.by_left : inner.by_right).row(1);
          (end == 0 ? row.right : row.left).row(1) =
              inward * (end == 0 ? inner.by_right : inner.by_left).row(1);
        }
        return row;
      }

      // Solve the linearised equations by block tridiagonal elimination. The potential of the right
      // end changes by `contact_step`.
      Nodes newton_step(const double contact_step, const Nodes &nodes) const
      {
        Nodes step(n_cells + 1, Eigen::Vector2d::Zero());
        std::vector<Eigen::Matrix2d> gains(n_cells + 1);
        Passage left = passage(nodes, 0);
        for (unsigned int k = 0; k <= n_cells; ++k)
        {
          const Passage right = k > 0 && k < n_cells ? passage(nodes, k) : left;
          Row row = k == 0         ? end_row(0, nodes[k], right, 0)
                    : k == n_cells ? end_row(1, nodes[k], left, contact_step)
                                   : inner_row(nodes, k, left, right);
          if (k > 0)
          {
            row.diagonal += row.left * gains[k - 1];
            row.residual += row.left * step[k - 1];
          }
          const Eigen::Matrix2d inverse = row.diagonal.inverse();
          gains[k] = -inverse * row.right;
          step[k] = -inverse * row.residual;
          left = right;
        }
        for (std::size_t k = n_cells; k-- > 0;)
          step[k] += gains[k] * step[k + 1];
        // Exactly, so that follow_bias() sees its arrival.
        step.front()[0] = 0;
        step.back()[0] = contact_step;
        return step;
      }

      const DriftDiffusionEquations &given;
      std::size_t n_cells;
      double zeta, screening, current_unit;
      double rate = 0;
      Vector donors, volumes, history, resistances;
    };
  }

  std::optional<DriftDiffusionSolution> DriftDiffusionEquations::steady_state() const
  {
    const Newton newton(*this);
    Nodes state = newton.neutral();
    if (!newton.solve(state.back()[0], equilibrium_tolerance, Regime::equilibrium, state) ||
        !newton.follow_bias(newton.rise(), state))
      return std::nullopt;
    return newton.solution_of(state);
  }

  DriftDiffusionSolution DriftDiffusionEquations::neutral_state() const
  {
    const Newton newton(*this);
    const double length = nodes.back() - nodes.front();
    Nodes state = newton.neutral();
    for (std::size_t k = 0; k < state.size(); ++k)
      state[k][0] = newton.rise() / length * (nodes[k] - nodes.front());
    DriftDiffusionSolution solution = newton.solution_of(state);
    solution.current = 0;
    for (unsigned int i = 0; i < doping.size(); ++i)
    {
      solution.electron_current[i] = newton.current(state, i);
      solution.current += solution.electron_current[i] * newton.width(i) / length;
    }
    return solution;
  }

  std::optional<DriftDiffusionSolution>
  DriftDiffusionEquations::step(const double rate, const DriftDiffusionSolution &history,
                                const DriftDiffusionSolution &guess) const
  {
    Newton newton(*this);
    newton.set_step(rate, history.density);
    Nodes state;
    for (std::size_t k = 0; k < guess.density.size(); ++k)
      state.emplace_back((guess.potential[k] - guess.potential[0]) / model.thermal_potential(),
                         guess.density[k]);
    if (!newton.follow_bias(newton.rise(), state))
      return std::nullopt;

    DriftDiffusionSolution solution = newton.solution_of(state);
    for (unsigned int i = 0; i < doping.size(); ++i)
      solution.electron_current[i] = newton.current(state, i);
    const unsigned int i = newton.quietest_cell(state);
    const auto field = [&](const Vector &potential)
    { return (potential[i + 1] - potential[i]) / newton.width(i); };
    solution.current += rate * (field(solution.potential) - field(history.potential)) /
                        (model.charge_factor() * model.zeta);
    return solution;
  }
}
