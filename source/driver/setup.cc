#include "driver/setup.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/discretization/grading.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    void sort_and_merge(Vector &values)
    {
      std::sort(values.begin(), values.end());
      values.erase(std::unique(values.begin(), values.end()), values.end());
    }

    Vector biases_of(const Configuration &configuration, const Function &bias)
    {
      Vector all = configuration.voltages;
      if (all.empty())
        for (int k = 0, n = bias.depends_on_time() ? 10000 : 1; k <= n; ++k)
          all.push_back(bias(0, 0, configuration.time.final_time * k / n));
      const auto [lowest, highest] = std::minmax_element(all.begin(), all.end());
      if (std::max(-*lowest, *highest) > 1e4)
        throw InputError(configuration.voltages.empty() ? "Device/Bias" : "Bias sweep/Voltages",
                         "the limit is 10000 V");
      Vector few = {*lowest, 0.5 * (*lowest + *highest), std::clamp(0., *lowest, *highest),
                    *highest};
      sort_and_merge(few);
      return few;
    }
  }

  Setup::Setup(const Configuration &configuration) : configuration(configuration)
  {
    if (!configuration.is_physical())
    {
      model = configuration.model.model();
      return;
    }
    const std::optional<DopingTable> table = configuration.device.table();
    const Device device = configuration.device.device(table);
    units = device.units();
    length = device.length;
    biases = biases_of(configuration, device.bias);

    samples = Mesh::uniform(0, length, 20000, 1, 2).nodes();
    if (table)
    {
      for (const TableRow &row : table->rows())
        if (row.x > 0 && row.x < length)
          samples.insert(samples.end(), {std::nextafter(row.x, 0), row.x});
      table_text = table->text();
      sort_and_merge(samples);
    }
    for (const double x : samples)
      if (const double doping = device.doping(x, 0, 0); doping < 1 || doping > 1e24)
        throw InputError("Device/Doping", "the value is " + short_text(doping) +
                                              " at x = " + short_text(x, 6) +
                                              ", but must lie between 1 and 1e24 cm^-3");
    model = device.model();
    built_in_potential = device.built_in_potential();

    for (const Function *datum : {&device.doping, &device.mobility})
      for (const double x : find_jumps(*datum, samples))
        junctions.push_back(x);
    sort_and_merge(junctions);
    for (const double x : junctions)
      samples.insert(samples.end(), {std::nextafter(x, 0), x});
    sort_and_merge(samples);
  }

  Model Setup::at_bias(const double bias) const
  {
    Model biased = model;
    biased.right_potential = model.left_potential(0, 0, 0) + (bias + built_in_potential);
    return biased;
  }
}
