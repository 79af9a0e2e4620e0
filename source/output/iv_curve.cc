#include <boltzsweep/output/iv_curve.h>

#include "output/terminal_columns.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <ostream>

namespace boltzsweep
{
  namespace
  {
    Vector slopes(const Vector &x, const Vector &y)
    {
      const std::size_t n = x.size();
      std::vector<std::size_t> order(n);
      std::iota(order.begin(), order.end(), 0);
      std::sort(order.begin(), order.end(),
                [&x](const std::size_t a, const std::size_t b) { return x[a] < x[b]; });
      const auto secant = [&](const std::size_t a, const std::size_t b)
      { return (y[b] - y[a]) / (x[b] - x[a]); };

      Vector result(n, n == 2 ? secant(0, 1) : std::nan(""));
      for (std::size_t k = 0; n > 2 && k < n; ++k)
      {
        const std::size_t middle = std::clamp<std::size_t>(k, 1, n - 2);
        const auto [a, b, c] = std::array{order[middle - 1], order[middle], order[middle + 1]};
        result[order[k]] = secant(a, b) + (secant(b, c) - secant(a, b)) / (x[c] - x[a]) *
                                              (2 * x[order[k]] - x[a] - x[b]);

        // Where the curve bends as sharply as a rectifier's, the parabola turns round before the
        // end.
        if (const double outer = k < middle ? secant(a, b) : secant(b, c);
            k != middle && result[order[k]] * outer < 0)
          result[order[k]] = outer;
      }
      return result;
    }
  }

  IvCurve::IvCurve(const std::vector<std::string> &terminals, const unsigned int swept)
      : swept(swept)
  {
    for (const std::string &terminal : terminals)
      current_columns.emplace_back(current_prefix + terminal, Vector());
  }

  void IvCurve::add(const double bias, const double current_left, const double current_right,
                    const Record &more)
  {
    add(bias, Vector{current_left, current_right}, more);
  }

  void IvCurve::add(const double bias, const Vector &currents, const Record &more)
  {
    biases.push_back(bias);
    for (std::size_t k = 0; k < current_columns.size(); ++k)
      current_columns[k].second.push_back(currents.at(k));
    more_names.clear();
    for (const auto &[name, value] : more)
    {
      more_names += (more_names.empty() ? "" : ",") + name;
      more_values.push_back(std::get<double>(value));
    }
  }

  void IvCurve::write(const std::filesystem::path &file) const
  {
    if (biases.empty())
      return replace_file(file,
                          [this](std::ostream &out)
                          {
                            out << "bias,";
                            for (const auto &[name, currents] : current_columns)
                              out << name << ',';
                            out << "conductance\n";
                          });
    const Vector conductance = slopes(biases, current_columns.at(swept).second);
    const auto names = more_names.empty() ? std::vector<std::string>() : split(more_names, ",");
    CsvTable table;
    auto value = more_values.begin();
    for (std::size_t k = 0; k < biases.size(); ++k)
    {
      Record row = {{"bias", biases[k]}};
      for (const auto &[name, currents] : current_columns)
        row.emplace_back(name, currents[k]);
      row.emplace_back("conductance", conductance[k]);
      for (const std::string &name : names)
        row.emplace_back(name, *value++);
      table.add(row);
    }
    table.write(file);
  }

  void IvCurve::serialize(Archive &archive)
  {
    archive.exchange("iv/bias", biases);
    for (auto &[name, currents] : current_columns)
      archive.exchange("iv/" + name, currents);
    archive.exchange_text("iv/more_names", more_names);
    archive.exchange("iv/more_values", more_values);
  }
}
