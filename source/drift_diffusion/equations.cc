#include "drift_diffusion/equations.h"

#include "drift_diffusion/network_solver.h"

namespace boltzsweep
{
  namespace
  {
    // The network of a line. Its potentials count from that of the left end.
    class Line : public Network
    {
    public:
      explicit Line(const DriftDiffusionEquations &given)
          : Network(given.nodes.size(), /*n_terminals=*/2,
                    given.model.zeta * given.model.charge_factor() /
                        given.model.thermal_potential()),
            applied{0, (given.ends[1].potential - given.ends[0].potential) /
                           given.model.thermal_potential()},
            given(given)
      {
        holes = given.holes;
        density_gradient = given.density_gradient;
        links.reserve(size());
        for (unsigned int i = 0; i + 1 < size(); ++i)
        {
          const double width = given.nodes[i + 1] - given.nodes[i];
          links.push_back({i, i + 1, 0, width, 1 / width, given.diffusivities[i] / width,
                           given.mobilities.empty() ? Mobility() : given.mobilities[i]});
          for (const unsigned int side : {0, 1})
          {
            volumes[i + side] += 0.5 * width;
            donors[i + side] +=
                0.5 * width * given.doping[i].at((2. * side - 1) / 3) / given.model.zeta;
            capacitances[i + side] += 1 / width;
          }
        }
        has_free_potential.assign(size(), true);
        has_free_density.assign(size(), true);
        for (const unsigned int end : {0, 1})
        {
          const unsigned int vertex = end * (size() - 1);
          ports.push_back({vertex, end, end, std::max(given.ends[end].density, least_density),
                           given.ends[end].exchange_velocity.value_or(0)});
          has_free_potential[vertex] = false;
          has_free_density[vertex] = ports.back().exchange > 0;
        }
      }

      // A flux is a difference of drift and diffusion, so it has the least round-off where those
      // two are smallest.
      std::size_t quietest_cell(const NetworkState &state) const
      {
        const auto traffic = [&](const std::size_t i)
        { return state.density[i] * links[i].conductance; };
        std::size_t best = 0;
        for (std::size_t i = 0; i < links.size(); ++i)
          if (traffic(i) < traffic(best))
            best = i;
        return best;
      }

      // Its total current is that of the electrons in the quietest cell.
      DriftDiffusionSolution solution_of(const NetworkState &state) const
      {
        DriftDiffusionSolution solution = {state.density, state.potential, 0, {},
                                           state.holes,   state.quantum};
        for (double &potential : solution.potential)
          potential = given.ends[0].potential + given.model.thermal_potential() * potential;
        for (const Link &link : links)
          solution.electron_current.push_back(flow(link, state).flux);
        solution.current = solution.electron_current[quietest_cell(state)];
        return solution;
      }

      NetworkState state_of(const DriftDiffusionSolution &solution) const
      {
        NetworkState state = {solution.potential, solution.density, solution.holes,
                              solution.quantum};
        for (double &potential : state.potential)
          potential = (potential - solution.potential[0]) / given.model.thermal_potential();
        return state;
      }

      // With recombination the electrons' flux varies. It is added up from the right end, so that
      // it has no round-off of the dense layers.
      Vector steady_fluxes(const NetworkState &state, double flux) const
      {
        Vector fluxes(links.size());
        for (std::size_t i = links.size(); i > 0; --i)
          fluxes[i - 1] = flux +=
              volumes[i] * holes->recombination.at(state.density[i], state.holes[i]).value;
        return fluxes;
      }

      const Vector applied;

    private:
      const DriftDiffusionEquations &given;
    };
  }

  std::optional<DriftDiffusionSolution> DriftDiffusionEquations::steady_state() const
  {
    const Line line(*this);
    NetworkSolver solver(line);
    NetworkState state = solver.equilibrium(line.applied);
    if (!solver.follow_bias(line.applied, NetworkSolver::full_tolerance, state))
      return std::nullopt;
    DriftDiffusionSolution solution = line.solution_of(state);
    solution.electron_current.assign(line.links.size(), solution.current);
    if (holes)
    {
      solution.current = solver.outflows(state)[1];
      solution.electron_current = line.steady_fluxes(state, solver.electron_outflows(state)[1]);
    }
    return solution;
  }

  DriftDiffusionSolution DriftDiffusionEquations::neutral_state() const
  {
    const Line line(*this);
    NetworkSolver solver(line);
    const NetworkState state = solver.neutral(line.applied);
    DriftDiffusionSolution solution = line.solution_of(state);
    solution.current = solver.induced_currents(state)[1];
    return solution;
  }

  std::optional<DriftDiffusionSolution>
  DriftDiffusionEquations::step(const double rate, const DriftDiffusionSolution &history,
                                const DriftDiffusionSolution &guess) const
  {
    const Line line(*this);
    NetworkSolver solver(line);
    const NetworkState earlier = line.state_of(history);
    solver.set_step(rate, earlier);
    NetworkState state = line.state_of(guess);
    if (!solver.follow_bias(line.applied, NetworkSolver::full_tolerance, state))
      return std::nullopt;

    DriftDiffusionSolution solution = line.solution_of(state);
    if (holes)
    {
      solution.current =
          solver.outflows(state)[1] +
          rate * (line.excess_charges(state).back() - line.excess_charges(earlier).back()) /
              line.screening;
      return solution;
    }
    const std::size_t i = line.quietest_cell(state);
    const auto field = [&](const Vector &potential)
    { return (potential[i + 1] - potential[i]) / line.links[i].length; };
    solution.current += rate * (field(solution.potential) - field(history.potential)) /
                        (model.charge_factor() * model.zeta);
    return solution;
  }
}
