#include "general_family/adaptivity/plane_reach.h"

#include "general_family/adaptivity/momentum_choice.h"

#include <set>

namespace boltzsweep::general
{
  namespace
  {
    // Only the electrons that have this energy in the `deepest` potential reach a metal that
    // passes the current. It is zero without such metals.
    double depth_below_metals(const Setup &setup, const double deepest,
                              const std::optional<double> bias)
    {
      const std::set<unsigned int> channel = setup.channel_terminals();
      double depth = HUGE_VAL;
      for (unsigned int k = 0; k < setup.contacts.size(); ++k)
        if (setup.contacts[k].is_schottky() && channel.count(setup.contacts[k].terminal) > 0)
          depth = std::min(depth, deepest - setup.contact_potential(k, 0, bias) /
                                                setup.model.thermal_potential());
      return depth == HUGE_VAL ? 0 : std::max(depth, 0.);
    }

    double largest_fall(const Setup &setup, const std::optional<double> bias)
    {
      constexpr int n_times = 100;
      double fall = 0;
      for (int k = 0; k <= (setup.is_steady() ? 0 : n_times); ++k)
        fall = std::max(fall, setup.channel_bias(setup.time.final_time * k / n_times, bias));
      return fall / setup.model.thermal_potential();
    }
  }

  // Only the bias between contacts that pass a current can heat many electrons. The few that
  // are faster, such as those from a Schottky gate, start again from rest.
  double highest_energy_in_plane(const Setup &setup, PlaneGuess &guess, VelocityCurves &curves,
                                 const std::vector<std::optional<double>> &biases)
  {
    double highest = reach_of(0);
    for (const std::optional<double> bias : biases)
    {
      const auto [equations, limit] = guess.trial(bias);
      double field = 0;
      double deepest = -HUGE_VAL;
      double free_path = 0;
      for (const unsigned int axis : {0, 1})
        for (const double across : equations->mesh().nodes[1 - axis])
        {
          const Vector &nodes = equations->mesh().nodes[axis];
          Vector potential;
          for (const double along : nodes)
          {
            const auto [x, y] = axis == 0 ? std::pair{along, across} : std::pair{across, along};
            potential.push_back(equations->value_at(limit.potential, x, y));
            free_path = std::max(free_path, equations->free_path(x, y));
          }
          field = std::max(field, heating_field(nodes, potential));
          deepest = std::max(deepest, *std::max_element(potential.begin(), potential.end()));
        }
      const double well = depth_below_metals(setup, deepest, bias);
      const double by_heating = reach_by_heating(setup, curves, field, free_path);
      highest = std::max(highest, std::clamp(by_heating, reach_by_free_fall(well),
                                             reach_by_free_fall(well + largest_fall(setup, bias))));
    }
    return highest;
  }
}
