#include "calculation/compared_values.h"

#include "output/terminal_columns.h"

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // Below this share of its typical size, a value counts as zero.
    constexpr double negligible = 1e-6;
    constexpr double negligible_in_plane =
        0.05; // for the density, which undershoots by a few percent
  }

  std::vector<Answer::Profile>
  compared_profiles(const Setup &setup, const std::vector<Record> &rows, const double length)
  {
    const Model &model = setup.model;
    const Vector density = numbers_in(rows, "density");
    const double least_density =
        (setup.plane ? negligible_in_plane : negligible) * largest_magnitude(density);

    // A vector's components in a plane are one profile, since either may be mere round-off.
    const auto vector_in = [&](const std::string &name)
    {
      if (!setup.plane)
        return numbers_in(rows, name);
      Vector values = numbers_in(rows, name + "_x");
      const Vector along_y = numbers_in(rows, name + "_y");
      values.insert(values.end(), along_y.begin(), along_y.end());
      return values;
    };
    // The depleted cells of a plane are not resolved, so they count only with their electrons.
    const auto where_occupied = [&](Vector values)
    {
      for (std::size_t k = 0; setup.plane && k < values.size(); ++k)
        values[k] *= std::clamp(density[k % density.size()] / least_density, 0., 1.);
      return values;
    };

    std::vector<Answer::Profile> profiles = {
        {density, least_density, /*spans_decades=*/true},
        {vector_in("field"), negligible * model.thermal_potential() / length}};
    if (setup.is_device) // in scaled units, these are undefined where a problem has a vacuum
      profiles.insert(profiles.end(), {{where_occupied(vector_in("mean_velocity")),
                                        setup.units.velocity * model.alpha},
                                       {where_occupied(numbers_in(rows, "temperature")),
                                        setup.units.temperature * model.temperature()}});
    return profiles;
  }

  std::vector<std::pair<std::string, double>>
  compared_history(const Setup &setup, const double current_floor, const double length)
  {
    std::vector<std::pair<std::string, double>> columns = {
        {"field_norm",
         negligible * setup.model.thermal_potential() / (setup.plane ? 1 : std::sqrt(length))}};
    if (setup.plane)
      for (const std::string &terminal : setup.terminals)
        columns.emplace_back(current_prefix + terminal, current_floor);
    else if (!setup.model.is_periodic())
      for (const char *name : {"current_left", "current_right", "total_current_right"})
        columns.emplace_back(name, current_floor);
    return columns;
  }

  double current_floor(const Setup &setup, const bool is_at_rest, const double thermal_current)
  {
    constexpr double share_under_bias = 0.1;
    return setup.mesh.current_floor.value_or((is_at_rest ? 1 : share_under_bias) * thermal_current);
  }
}
