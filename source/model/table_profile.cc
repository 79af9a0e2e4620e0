#include "model/table_profile.h"

#include "input/table_columns.h"
#include "input/table_keys.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace boltzsweep
{
  namespace
  {
    struct TakenUnit
    {
      double factor;
      std::string description;
    };

    // From the key, or else from the header, or else the `usual` one.
    template <typename FromHeader>
    TakenUnit take_unit(const std::string &key, const std::string &given, const Unit &usual,
                        const FromHeader &from_header)
    {
      if (given.empty())
      {
        const std::optional<Unit> unit = from_header();
        return unit ? TakenUnit{unit->factor, unit->name + " (from the header)"}
                    : TakenUnit{usual.factor, usual.name + " (assumed)"};
      }
      const Wording wording(given);
      if (!wording.is_only_a_unit() || wording.units()[0].follows_number ||
          wording.units()[0].precedes_number || wording.units()[0].unit.quantity != usual.quantity)
        throw InputError(key, in_quotes(given) + " is not a unit like " + usual.name);
      const Unit &unit = wording.units()[0].unit;
      return {unit.factor, unit.name + " (from " + key + ")"};
    }

    [[noreturn]] void refuse_position(const TableRow &row, const std::string &name)
    {
      refuse_line(name, row.line,
                  short_text(row.x) + " um is no position; see " + table_keys::x_column + " and " +
                      table_keys::x_unit);
    }

    std::map<unsigned int, std::string> insulators_in(const TextTable &table)
    {
      static const std::set<std::string> names = {"oxide", "sio2",    "nitride",     "si3n4",
                                                  "gas",   "ambient", "photoresist", "oxynitride"};
      std::map<unsigned int, std::string> insulators;
      for (const TextRow &row : table.rows)
        for (const std::string &cell : row.cells)
          if (names.count(folded(cell)) > 0)
            insulators[row.line] = cell;
      return insulators;
    }
  }

  double rounded_position(const double x)
  {
    constexpr int safe_digits = 15;
    return parse_number(short_text(x, safe_digits)).value_or(x);
  }

  TableProfile read_profile(const std::vector<std::string> &lines, const std::string &name,
                            const DopingTable::Options &options)
  {
    return read_profile(choose_columns(lines, name, options.x_column, options.doping_column), name,
                        options, /*is_ordered=*/true, "x");
  }

  void check_peak(const std::vector<TableRow> &rows, const std::string &name)
  {
    const auto peak = std::max_element(rows.begin(), rows.end(),
                                       [](const auto &a, const auto &b)
                                       { return std::abs(a.value) < std::abs(b.value); });
    if (peak->value != 0 && std::abs(peak->value) < least_peak_doping)
      refuse_line(name, peak->line,
                  "the highest doping is " + short_text(peak->value) +
                      " cm^-3; give no logarithms, and for scaled values set " +
                      table_keys::factor);
  }

  double mean_doping(const std::vector<std::array<double, 2>> &weights_and_dopings)
  {
    double sum = 0;
    for (const double sign : {1, -1})
    {
      double share = 0, logarithm = 0, first = 0;
      for (const auto &[weight, doping] : weights_and_dopings)
        if (sign * doping > 0 && weight > 0)
        {
          first = first == 0 ? doping : first; // so that a constant stays exact
          share += weight;
          logarithm += weight * std::log(doping / first);
        }
      sum += share > 0 ? (share > 1 - 1e-12 ? 1 : share) * first * std::exp(logarithm / share) : 0;
    }
    return sum;
  }

  TableProfile read_profile(const TableColumns &columns, const std::string &name,
                            const DopingTable::Options &options, const bool is_ordered,
                            const std::string &axis)
  {
    const std::string holds = folded(options.holds);
    if (!holds.empty() && holds != "donors" && holds != "acceptors")
      throw InputError(table_keys::holds,
                       in_quotes(options.holds) + " is neither donors nor acceptors");
    const double sign = holds == "acceptors" ? -1 : 1;
    const TableHeader &header = columns.header;
    const TakenUnit x_unit =
        take_unit(table_keys::x_unit, options.x_unit, {Quantity::length, "um", 1},
                  [&] { return header.x_unit(columns.x); });
    const TakenUnit doping_unit =
        take_unit(table_keys::doping_unit, options.doping_unit, {Quantity::density, "cm^-3", 1},
                  [&] { return header.doping_unit(columns.doping); });
    if (!options.factor)
      header.check_is_density(columns.doping);

    std::vector<TableRow> rows = (is_ordered ? numbers_of : numbers_as_listed)(
        columns.table, columns.x, columns.doping, name);
    for (TableRow &row : rows)
    {
      row.x = x_unit.factor == 1 ? row.x : rounded_position(x_unit.factor * row.x);
      row.value = sign * doping_unit.factor * row.value * options.factor.value_or(1) +
                  options.background.value_or(0);
      if (std::abs(row.x) > least_peak_doping)
        refuse_position(row, name);
    }

    const std::vector<TextRow> &taken = columns.table.rows;
    const std::string position =
        axis + " is " + columns.describe(columns.x) + " in " + x_unit.description;
    std::string description =
        std::to_string(taken.size()) + " rows in lines " + std::to_string(taken.front().line) +
        " to " + std::to_string(taken.back().line) + "; " + position + "; the doping is " +
        columns.describe(columns.doping) + " in " + doping_unit.description;
    if (sign < 0)
      description += ", as acceptors";
    if (options.factor)
      description += ", times " + exact_text(*options.factor);
    if (options.background)
      description += ", plus " + exact_text(*options.background) + " cm^-3";
    const bool has_only_donors =
        std::none_of(rows.begin(), rows.end(), [](const TableRow &row) { return row.value < 0; });
    return {std::move(rows), insulators_in(columns.table), description, position,
            holds.empty() && has_only_donors && header.names_acceptors(columns.doping)};
  }
}
