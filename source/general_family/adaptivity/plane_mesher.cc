#include "general_family/adaptivity/plane_mesher.h"

#include "base/magnitude.h"
#include "calculation/terminal_values.h"
#include "general_family/adaptivity/plane_symmetry.h"

#include <numeric>

namespace boltzsweep::general
{
  namespace
  {
    constexpr double usual_tolerance = 0.01;

    // Beyond these, drift-diffusion on finer meshes would cost more than it saves.
    constexpr double tightest_design = 0.004;
    constexpr std::size_t most_vertices = 6000, most_corrected_vertices = 15000;

    double sum_of(const Vector &values)
    {
      return std::accumulate(values.begin(), values.end(), 0.);
    }

    Features scaled(Features features, const double factor)
    {
      for (std::vector<Feature> &of_axis : features)
        for (Feature &feature : of_axis)
          feature.width *= factor;
      return features;
    }

    // It is one where a bias of 2 kT/q would double a current, as on a barrier or under a small
    // bias. It falls to zero in a saturated channel, whose error the kinetic scheme shares only in
    // part.
    double nearness_to_equilibrium(const Setup &setup, const SolvedLimit &limit,
                                   const NetworkState &weights)
    {
      return std::min(2 * largest_magnitude(current_by_bias(setup, limit, weights)) /
                          largest_magnitude(limit.solution.currents),
                      1.);
    }

    // Into how many cells to cut each layer, so that the fewest leave `allowed` of their errors of
    // second order. All cells that are cut then have the same error.
    Vector pieces_for(const Vector &errors, const double allowed)
    {
      constexpr double most_pieces = 4; // beyond that, the estimate itself is in doubt
      Vector pieces(errors.size());
      for (double each = largest_magnitude(errors), left = HUGE_VAL;
           left > allowed && each > 1e-4 * allowed; each *= 0.9)
      {
        left = 0;
        for (std::size_t k = 0; k < errors.size(); ++k)
        {
          pieces[k] = std::max(std::cbrt(errors[k] / each), 1.);
          left += errors[k] / (pieces[k] * pieces[k]);
        }
      }
      for (double &count : pieces)
        count = std::clamp(count, 1., most_pieces);
      return pieces;
    }
  }

  Vector relative_results(const Setup &setup, const Vector &currents, const double current_scale,
                          const Vector &charges, const double scale_of_charges)
  {
    Vector results;
    for (const double current : currents)
      results.push_back(current / current_scale);
    for (unsigned int k = 0; k < charges.size(); ++k)
      results.push_back(has_capacitance(setup, k) ? charges[k] / scale_of_charges : 0);
    return results;
  }

  // A symmetric device gets a symmetric mesh, so that reversing the bias exactly reverses the
  // current. A p-type body has a bias of its own, and its two junctions need different cells.
  PlaneMesher::PlaneMesher(const Setup &setup, VelocityCurves &curves)
      : setup(setup),
        tolerance(std::max(setup.mesh.tolerance, tightest_design)),
        keyed{keyed_nodes(setup, 0), keyed_nodes(setup, 1)},
        is_mirrored{!keyed[0] && !setup.holes && is_symmetric(setup, 0),
                    !keyed[1] && is_symmetric(setup, 1)},
        of_data(keyed[0] && keyed[1] ? Features() : data_features(setup)),
        guess(setup,
              keyed[0] && keyed[1] ? PlaneNodes{*keyed[0], *keyed[1]}
                                   : PlaneNodes{graded_nodes(setup, 0, of_data[0], is_mirrored[0]),
                                                graded_nodes(setup, 1, of_data[1], is_mirrored[1])},
              curves)
  {
  }

  PlaneNodes PlaneMesher::nodes_from(const Features &features) const
  {
    PlaneNodes nodes;
    for (const unsigned int axis : {0, 1})
      nodes[axis] = keyed[axis] ? *keyed[axis]
                                : graded_nodes(setup, axis, features[axis], is_mirrored[axis],
                                               axis == 0 ? setup.mesh.n_x : setup.mesh.n_y);
    return nodes;
  }

  PlaneNodes PlaneMesher::nodes_for(const std::vector<std::optional<double>> &biases)
  {
    const double fineness = std::min(std::sqrt(tolerance / usual_tolerance), 1.5);
    // These start too coarse on purpose, since the rounds below add cells only where they count.
    Features features = scaled(of_data, 1.5);
    for (const std::optional<double> bias : biases)
      if (const SolvedLimit limit = guess.trial(bias);
          !(keyed[0] && keyed[1]) && !limit.solution.currents.empty())
      {
        Features own;
        add_solution_features(limit, own);
        own = scaled(own, 1.3);
        add_contact_layers(setup, limit, own);
        for (const unsigned int axis : {0, 1})
          features[axis].insert(features[axis].end(), own[axis].begin(), own[axis].end());
      }
    features = scaled(features, fineness);

    PlaneNodes nodes = nodes_from(features);
    constexpr int most_rounds = 4;
    for (int round = 0; round < most_rounds && !(keyed[0] && keyed[1]); ++round)
    {
      bool is_steep = false;
      for (const std::optional<double> bias : biases)
        if (const auto limit = guess.on(nodes, bias); limit && !setup.is_at_rest(0, bias))
        {
          if (has_resolved_current(*limit, bias))
            is_steep = add_steep_layers(setup, *limit, features) || is_steep;
          is_steep = add_junction_walls(setup, *limit, features) || is_steep;
        }
      if (!is_steep)
        break;
      nodes = nodes_from(features);
    }
    for (int round = 0;
         round < most_rounds && (has_open_count(setup, 0) || has_open_count(setup, 1)); ++round)
    {
      std::array by_layer = {Vector(nodes[0].size() - 1), Vector(nodes[1].size() - 1)};
      std::array<double, 2> totals = {};
      for (const std::optional<double> bias : biases)
        if (const std::optional<Error> error = error_on(nodes, bias))
          for (const unsigned int axis : {0, 1})
          {
            totals[axis] = std::max(totals[axis], sum_of(error->by_layer[axis]));
            for (std::size_t k = 0; k < by_layer[axis].size(); ++k)
              by_layer[axis][k] = std::max(by_layer[axis][k], error->by_layer[axis][k]);
          }
      for (const unsigned int axis : {0, 1}) // no one bias has all of these
        view(by_layer[axis].data(), by_layer[axis].size()) *=
            totals[axis] / (sum_of(by_layer[axis]) + 1e-300);
      if (!refine(by_layer, features, nodes))
        break;
    }

    for (const unsigned int axis : {0, 1})
      if (has_open_count(setup, axis) && setup.mesh.tolerance < tolerance)
        nodes[axis] = refined_nodes(setup, axis, nodes[axis],
                                    std::min(std::sqrt(tolerance / setup.mesh.tolerance), 2.));
    return nodes;
  }

  // The rest of the tolerance is left to the momenta, and to what only the kinetic model has.
  bool PlaneMesher::refine(const std::array<Vector, 2> &by_layer, Features &features,
                           PlaneNodes &nodes) const
  {
    const double accepted = 0.7 * tolerance, wanted = 0.5 * tolerance;
    const std::array errors = {has_open_count(setup, 0) ? sum_of(by_layer[0]) : 0,
                               has_open_count(setup, 1) ? sum_of(by_layer[1]) : 0};
    if (errors[0] + errors[1] <= accepted)
      return false;
    for (const unsigned int axis : {0, 1})
    {
      const double allowed = std::max(0.5 * wanted, wanted - errors[1 - axis]);
      if (errors[axis] <= allowed)
        continue;
      const Vector &old = nodes[axis];
      if (keyed[axis])
      {
        nodes[axis] =
            refined_nodes(setup, axis, old, std::min(std::sqrt(errors[axis] / allowed), 2.));
        continue;
      }

      // Each node gets the geometric mean of its cells' new widths.
      const Vector pieces = pieces_for(by_layer[axis], allowed);
      const auto width = [&](const std::size_t k) { return (old[k + 1] - old[k]) / pieces[k]; };
      for (std::size_t k = 0; k < pieces.size(); ++k)
        features[axis].push_back({0.5 * (old[k] + old[k + 1]), width(k)});
      for (std::size_t k = 0; k < old.size(); ++k)
        features[axis].push_back({old[k], std::sqrt(width(std::max<std::size_t>(k, 1) - 1) *
                                                    width(std::min(k, pieces.size() - 1)))});
      nodes[axis] = graded_nodes(setup, axis, features[axis], is_mirrored[axis]);
    }
    return true;
  }

  bool PlaneMesher::has_resolved_current(const SolvedLimit &limit,
                                         const std::optional<double> bias) const
  {
    return !setup.is_at_rest(0, bias) && largest_magnitude(limit.solution.currents) >
                                             setup.model.alpha * least_resolved_flux(setup);
  }

  Vector PlaneMesher::results_of(const SolvedLimit &limit, const SolvedLimit &measure,
                                 const std::optional<double> bias) const
  {
    const double floor =
        std::max(setup.mesh.current_floor.value_or(0) / limit.equations->current_unit(),
                 setup.model.alpha * least_resolved_flux(setup));
    const double current_scale =
        setup.is_at_rest(0, bias) ? HUGE_VAL
                                  : std::max(largest_magnitude(measure.solution.currents), floor);
    return relative_results(
        setup, limit.solution.currents, current_scale, limit.equations->charges(limit.solution),
        charge_scale(setup, measure.equations->charges(measure.solution), bias));
  }

  std::optional<Vector> PlaneMesher::difference(const PlaneNodes &nodes, const PlaneNodes &other,
                                                const std::optional<double> bias)
  {
    const auto own = guess.on(nodes, bias), second = guess.on(other, bias);
    if (!own || !second)
      return std::nullopt;
    Vector results = results_of(*second, *own, bias);
    view(results.data(), results.size()) -=
        view(results_of(*own, *own, bias).data(), results.size());
    return results;
  }

  void PlaneMesher::split_off_correction(const SolvedLimit &own,
                                         const std::array<SolvedLimit, 2> &finer,
                                         const std::optional<double> bias, const double share,
                                         Error &error) const
  {
    // The mesh is designed for twice the uncertainty, since the profiles keep the whole error.
    constexpr double likeliest_factor = 1.37, uncertainty = 0.1; // of Richardson's extrapolation
    const double richardson = share * likeliest_factor;
    const std::size_t n_terminals = setup.terminals.size();
    const Vector charges = own.equations->charges(own.solution);
    const double per_current =
        has_resolved_current(own, bias) ? 1 / largest_magnitude(own.solution.currents) : 0;
    error.of_currents = error.of_charges = Vector(n_terminals);
    for (const unsigned int axis : {0, 1})
    {
      const auto &[equations, solution] = finer[axis];
      const Vector better = equations->charges(solution);
      for (unsigned int k = 0; k < n_terminals; ++k)
      {
        error.of_currents[k] +=
            richardson * per_current * (own.solution.currents[k] - solution.currents[k]);
        error.of_charges[k] +=
            has_capacitance(setup, k) ? richardson * (charges[k] - better[k]) : 0;
      }
      for (const auto &[part, left] : {std::pair{&error.of_results[axis], uncertainty},
                                       {&error.by_layer[axis], 2 * uncertainty}})
        view(part->data(), part->size()) *= 1 - share * (1 - left);
    }
  }

  auto PlaneMesher::error_on(const PlaneNodes &nodes, const std::optional<double> bias)
      -> std::optional<Error>
  {
    for (const Known &known : recent)
      if (known.bias == bias && known.nodes == nodes)
        return known.error;
    const bool corrects = has_corrected_results(setup);
    const auto own = n_vertices(nodes) <= (corrects ? most_corrected_vertices : most_vertices)
                         ? guess.on(nodes, bias)
                         : std::nullopt;
    if (!own)
      return std::nullopt;

    // Richardson's factor is 4/3 for the second order, but the edges of contacts lower the order.
    constexpr double richardson = 1.45;
    const Vector results = results_of(*own, *own, bias);
    std::array<std::optional<SolvedLimit>, 2> finer;
    Error error;
    for (const unsigned int axis : {0, 1})
    {
      PlaneNodes cut = nodes;
      cut[axis] = bisected(cut[axis]);
      if (finer[axis] = guess.refined(*own, cut, bias); !finer[axis])
        return std::nullopt;
      const Vector better = results_of(*finer[axis], *own, bias);
      for (std::size_t k = 0; k < results.size(); ++k)
        error.of_results[axis].push_back(richardson * (results[k] - better[k]));
      error.by_layer[axis].resize(nodes[axis].size() - 1);
    }

    // Of the currents and of the charges, the one with the largest error is traced to its layers.
    const std::size_t n_terminals = setup.terminals.size();
    double nearness = 1;
    for (const bool is_charge : {false, true})
    {
      const std::size_t first = is_charge ? n_terminals : 0;
      Vector sizes;
      for (std::size_t k = first; k < first + n_terminals; ++k)
        sizes.push_back(std::abs(error.of_results[0][k]) + std::abs(error.of_results[1][k]));
      const Goal goal = {index_of_largest(sizes), is_charge};
      if (is_charge && sizes[goal.terminal] < 0.3 * tolerance)
        continue;
      const NetworkState weights =
          NetworkSolver(own->equations->finite_volumes()).adjoint(own->solution, goal);
      if (weights.potential.empty())
        return std::nullopt;

      if (corrects && !is_charge && has_resolved_current(*own, bias))
        nearness = nearness_to_equilibrium(setup, *own, weights);

      // The goal in the units of the finite volumes, over its relative result.
      const double value = is_charge
                               ? own->equations->charges(own->solution)[goal.terminal] /
                                     charge_unit(setup) * own->equations->finite_volumes().screening
                               : own->solution.currents[goal.terminal];
      const double factor =
          richardson * std::abs(results[first + goal.terminal] / (value + 1e-300));
      for (const unsigned int axis : {0, 1})
      {
        // The layers' errors cancel in part, which must not be relied on altogether.
        Vector parts = error_by_layer(setup, *own, *finer[axis], goal, weights, axis);
        auto sizes_of_parts = view(parts.data(), parts.size());
        sizes_of_parts = factor * sizes_of_parts.cwiseAbs();
        constexpr double least_share = 0.15;
        const double total = std::max(std::abs(error.of_results[axis][first + goal.terminal]),
                                      least_share * sizes_of_parts.sum());
        auto known = view(error.by_layer[axis].data(), parts.size());
        const double larger = std::max(total, known.sum());
        known = known.cwiseMax(total / (sizes_of_parts.sum() + 1e-300) * sizes_of_parts);
        known *= larger / (known.sum() + 1e-300);
      }
    }

    if (corrects)
      split_off_correction(*own, {*finer[0], *finer[1]}, bias, nearness, error);

    constexpr std::size_t most_kept = 8;
    if (recent.size() == most_kept)
      recent.pop_back();
    return recent.emplace_front(Known{nodes, bias, error}).error;
  }
}
