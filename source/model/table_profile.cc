#include "model/table_profile.h"

#include "input/table_columns.h"
#include "input/table_keys.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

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
    const TableColumns columns =
        choose_columns(lines, name, options.x_column, options.doping_column);
    const TableHeader &header = columns.header;
    const TakenUnit x_unit =
        take_unit(table_keys::x_unit, options.x_unit, {Quantity::length, "um", 1},
                  [&] { return header.x_unit(columns.x); });
    const TakenUnit doping_unit =
        take_unit(table_keys::doping_unit, options.doping_unit, {Quantity::density, "cm^-3", 1},
                  [&] { return header.doping_unit(columns.doping); });
    if (!options.factor)
      header.check_is_density(columns.doping);

    std::vector<TableRow> rows = numbers_of(columns.table, columns.x, columns.doping, name);
    for (TableRow &row : rows)
    {
      row.x = x_unit.factor == 1 ? row.x : rounded_position(x_unit.factor * row.x);
      row.value = doping_unit.factor * row.value * options.factor.value_or(1) +
                  options.background.value_or(0);
      if (std::abs(row.x) > least_peak_doping)
        refuse_position(row, name);
    }

    const std::vector<TextRow> &taken = columns.table.rows;
    std::string description =
        std::to_string(taken.size()) + " rows in lines " + std::to_string(taken.front().line) +
        " to " + std::to_string(taken.back().line) + "; x is " + columns.describe(columns.x) +
        " in " + x_unit.description + "; the doping is " + columns.describe(columns.doping) +
        " in " + doping_unit.description;
    if (options.factor)
      description += ", times " + exact_text(*options.factor);
    if (options.background)
      description += ", plus " + exact_text(*options.background) + " cm^-3";
    return {std::move(rows), insulators_in(columns.table), description,
            header.names_acceptors(columns.doping)};
  }
}
