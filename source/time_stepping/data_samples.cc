#include "time_stepping/data_samples.h"

#include <boltzsweep/base/exceptions.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    constexpr std::size_t n_intervals = 10007; // a prime, so that round periods do not hide
  }

  DataSamples::DataSamples(const Problem &problem, const double final_time)
      : spacing(final_time / n_intervals)
  {
    const Model &model = problem.model();
    const Mesh &mesh = problem.mesh();
    Vector inside;
    for (const unsigned int k : {1, 3, 5, 7, 9})
      inside.push_back(mesh.x(k * mesh.n_x() / 10));
    const Vector ends = {mesh.nodes().front(), mesh.nodes().back()};
    const Vector velocities = {-0.7 * model.alpha, 0.7 * model.alpha};

    add(model.collision_frequency, inside, {0});
    add(model.source, inside, velocities);
    if (model.prescribed_field)
      add(*model.prescribed_field, inside, {0});
    if (model.is_periodic())
      return;
    add(model.left_potential, {ends[0]}, {0});
    add(model.right_potential, {ends[1]}, {0});
    if (model.inflow)
      add(*model.inflow, ends, velocities);
  }

  void DataSamples::add(const Function &datum, const Vector &positions, const Vector &velocities)
  {
    if (!datum.depends_on_time())
      return;
    std::vector<Vector> added;
    double range = 1e-300;
    for (const double x : positions)
      for (const double v : velocities)
        try
        {
          Vector values;
          for (std::size_t k = 0; k <= n_intervals; ++k)
            values.push_back(datum(x, v, double(k) * spacing));
          const auto [least, most] = std::minmax_element(values.begin(), values.end());
          range = std::max({range, *most - *least, 1e-9 * std::abs(*most)});
          added.push_back(std::move(values));
        }
        catch (const InputError &)
        {
          // The run will report it, if it needs the datum there.
        }
    for (Vector &values : added)
    {
      for (double &value : values)
        value /= range;
      series.push_back(std::move(values));
    }
  }

  double DataSamples::excursion(const double start, const double end) const
  {
    const auto first = static_cast<std::size_t>(start / spacing);
    const std::size_t last = std::min(static_cast<std::size_t>(end / spacing) + 1, n_intervals);
    double largest = 0;
    for (const Vector &values : series)
      if (last > first + 3)
      {
        const auto [low, high] =
            std::minmax({values[first], values[first + 1], values[last - 1], values[last]});
        const auto [least, most] = std::minmax_element(&values[first], &values[last]);
        largest = std::max({largest, low - *least, *most - high});
      }
    return largest;
  }
}
