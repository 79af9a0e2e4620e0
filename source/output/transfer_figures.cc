#include "output/transfer_figures.h"

#include "base/magnitude.h"
#include "output/slopes.h"

#include <boltzsweep/base/numbers.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace boltzsweep
{
  Record transfer_figures(const TransferCurve &curve)
  {
    std::vector<std::pair<double, double>> points;
    for (std::size_t k = 0; k < curve.biases.size(); ++k)
      points.emplace_back(curve.biases[k],
                          std::max(std::abs(curve.currents[k]), curve.least_resolved));
    std::sort(points.begin(), points.end());
    if (points.front().second > points.back().second) // holes carry it, so a lower bias opens it
      std::reverse(points.begin(), points.end());

    constexpr double for_a_square = 1e-7; // A
    constexpr double centimetres = 1e-4;  // in a µm
    const double at_threshold = for_a_square / (centimetres * curve.gate_length);
    double threshold = std::nan(""), swing = threshold;
    for (std::size_t k = 1; k < points.size(); ++k)
    {
      const auto [start, lower] = points[k - 1];
      const auto [end, higher] = points[k];
      if (lower <= curve.least_resolved || lower >= at_threshold || higher <= lower)
        continue;
      const double per_decade = (end - start) / std::log10(higher / lower);
      swing = std::fmin(swing, 1e3 * std::abs(per_decade));
      if (higher >= at_threshold)
        threshold = start + per_decade * std::log10(at_threshold / lower);
    }

    const Vector conductances = slopes(curve.biases, curve.currents);
    const std::size_t peak = index_of_largest(conductances);
    const bool opens = std::abs(curve.currents[peak]) >= at_threshold;
    return {{"channel_bias", curve.channel_bias},
            {"threshold_voltage", threshold},
            {"extrapolated_threshold",
             opens ? curve.biases[peak] - curve.currents[peak] / conductances[peak] : std::nan("")},
            {"subthreshold_slope", swing},
            {"on_current", points.back().second},
            {"off_current", points.front().second},
            {"peak_transconductance", std::abs(conductances[peak])}};
  }

  void add_barrier_lowering(const std::vector<std::string> &keys, std::vector<Record> &rows)
  {
    for (Record &row : rows)
    {
      const Record *lowest = &row;
      for (const Record &other : rows)
        if (std::count_if(keys.begin(), keys.end(),
                          [&](const std::string &key)
                          { return value_of(row, key) != value_of(other, key); }) == 1 &&
            value_of(row, "level") == value_of(other, "level") &&
            number_of(other, "channel_bias") < number_of(*lowest, "channel_bias"))
          lowest = &other;
      const auto rise = [&](const std::string &name)
      { return number_of(row, name) - number_of(*lowest, name); };
      if (lowest != &row)
        row.emplace_back("dibl", -1e3 * rise("threshold_voltage") / rise("channel_bias"));
    }
  }

  std::string describe_transfer(const Record &summary)
  {
    std::string line;
    for (const auto &[column, name, unit] :
         {std::array{"threshold_voltage", "threshold", "V"},
          {"subthreshold_slope", "slope", "mV/decade"},
          {"off_current", "off", "A/cm"},
          {"on_current", "on", "A/cm"},
          {"peak_transconductance", "peak transconductance", "S/cm"}})
      if (const double value = number_of(summary, column); std::isfinite(value))
        line += (line.empty() ? "Transfer curve: " : "; ") + (name + (' ' + short_text(value, 3))) +
                ' ' + unit;
    return line;
  }
}
