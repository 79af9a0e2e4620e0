#include <boltzsweep/output/iv_curve.h>

#include "output/slopes.h"
#include "output/terminal_columns.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <ostream>

namespace boltzsweep
{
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

    // The points from an earlier release's checkpoint lack the columns that have been added.
    if (const std::size_t n_rows = biases.size() - 1; more_values.size() < n_rows * more.size())
    {
      const std::size_t width = more_values.size() / n_rows;
      for (std::size_t row = n_rows; row > 0; --row)
        more_values.insert(more_values.begin() + std::ptrdiff_t(row * width), more.size() - width,
                           std::nan(""));
    }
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
    std::vector<Record> rows(biases.size());
    auto value = more_values.begin();
    for (std::size_t k = 0; k < biases.size(); ++k)
    {
      rows[k] = {{"bias", biases[k]}};
      for (const auto &[name, currents] : current_columns)
        rows[k].emplace_back(name, currents[k]);
      rows[k].emplace_back("conductance", conductance[k]);
      for (const std::string &name : names)
        rows[k].emplace_back(name, *value++);
    }
    const Vector capacitance = slopes(biases, numbers_in(rows, charge_name));
    CsvTable table;
    for (std::size_t k = 0; k < rows.size(); ++k)
    {
      if (!charge_name.empty())
        rows[k].emplace_back("capacitance", capacitance[k]);
      table.add(rows[k]);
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
