#include "calculation/compared_values.h"

#include "output/terminal_columns.h"

namespace boltzsweep
{
  namespace
  {
    // Below this share of its typical size, a value counts as zero.
    constexpr double negligible = 1e-6;
  }

  std::vector<Answer::Profile>
  compared_profiles(const Setup &setup, const std::vector<Record> &rows, const double length)
  {
    const Model &model = setup.model;
    const Vector density = numbers_in(rows, "density");
    std::vector<Answer::Profile> profiles = {
        {density, negligible * largest_magnitude(density), /*spans_decades=*/true},
        {numbers_in(rows, "field"), negligible * model.thermal_potential() / length}};
    if (setup.is_device) // in scaled units, these are undefined where a problem has a vacuum
      profiles.insert(
          profiles.end(),
          {{numbers_in(rows, "mean_velocity"), setup.units.velocity * model.alpha},
           {numbers_in(rows, "temperature"), setup.units.temperature * model.temperature()}});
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
