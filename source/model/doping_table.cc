#include <boltzsweep/model/doping_table.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  namespace
  {
    struct Unit
    {
      std::string spelling;
      double factor;
    };

    const std::vector<Unit> lengths = {
        {"um", 1},    {"µm", 1},   {"μm", 1},   {"micron", 1},      {"microns", 1},
        {"nm", 1e-3}, {"Å", 1e-4}, {"å", 1e-4}, {"angstrom", 1e-4}, {"angstroms", 1e-4},
        {"mm", 1e3},  {"cm", 1e4}, {"m", 1e6}};
    const std::vector<Unit> densities = {
        {"m-3", 1e-6},  {"m^-3", 1e-6}, {"m⁻³", 1e-6}, {"m3", 1e-6}, {"m^3", 1e-6}, {"m³", 1e-6},
        {"m -3", 1e-6}, {"m 3", 1e-6},  {"cm-3", 1},   {"cm^-3", 1}, {"cm3", 1}};

    // The factor of the first unit that `line` names, as in "(nm)", "[nm]", "x_nm" or "x in nm".
    std::optional<double> unit_in(const std::string &line, const std::vector<Unit> &units)
    {
      const std::string text = '\n' + folded(line) + "\n\n";
      std::optional<double> factor;
      std::size_t first = std::string::npos;
      for (const Unit &unit : units)
        for (const std::string lead : {"(", "[", "_", "/", " in ", "\n"})
          if (const std::size_t place = text.find(lead + unit.spelling); place < first)
          {
            const std::string rest = text.substr(place + lead.size() + unit.spelling.size());
            const bool has_power = rest[0] == ' ' && rest.find_first_of("3-^", 1) == 1;
            if (rest.find_first_of(")],; \"\n") == 0 && !has_power)
            {
              first = place;
              factor = unit.factor;
            }
          }
      return factor;
    }

    // The line above the data counts. Further up, a unit may belong to something else.
    double header_factor(const std::vector<std::string> &lines, const unsigned int first_row,
                         const std::vector<Unit> &units, const std::string &name)
    {
      bool is_nearest = true;
      for (unsigned int k = first_row - 1; k-- > 0;)
      {
        const std::optional<double> factor = unit_in(lines[k], units);
        if (factor && (is_nearest || *factor == 1))
          return *factor;
        if (factor)
          throw InputError(name + ":" + std::to_string(k + 1) +
                           ": this unit may be that of a column; name the columns' units in the "
                           "line above the data, as in 'x (um), N (cm-3)'");
        is_nearest = is_nearest && lines[k].find_first_not_of(" \t,;#-=") == std::string::npos;
      }
      return 1;
    }

    double rounded(const double x)
    {
      return parse_number(short_text(x, 15)).value_or(x);
    }
  }

  DopingTable::DopingTable(const std::vector<std::string> &lines, std::string file)
      : name(std::move(file)),
        table(parse_table(lines, name))
  {
    const unsigned int first_row = std::min(table.front().line, table.back().line);
    const double to_micrometres = header_factor(lines, first_row, lengths, name);
    const double to_centimetres = header_factor(lines, first_row, densities, name);
    for (TableRow &row : table)
    {
      row = {to_micrometres == 1 ? row.x : rounded(to_micrometres * row.x),
             to_centimetres * row.value, row.line};
      if (!(row.value >= 1 && row.value <= 1e24 && std::abs(row.x) < 1e12))
        throw InputError(name + ":" + std::to_string(row.line) + ": " + short_text(row.value) +
                         " cm^-3 at x = " + short_text(row.x) +
                         " um is out of range; the columns are x and a doping from 1 to 1e24");
    }
  }

  void DopingTable::check_covers(const double length) const
  {
    const auto refuse = [&](const TableRow &row, const std::string &verb)
    {
      throw InputError(name + ":" + std::to_string(row.line) + ": the table " + verb +
                       " at x = " + short_text(row.x, 10) +
                       " um, but the device reaches from 0 to " + short_text(length, 10));
    };
    if (table.front().x > 1e-9 * length)
      refuse(table.front(), "starts");
    if (table.back().x < (1 - 1e-9) * length)
      refuse(table.back(), "ends");
  }

  double DopingTable::operator()(const double x) const
  {
    const auto after =
        std::upper_bound(table.begin(), table.end(), x,
                         [](const double place, const TableRow &row) { return place < row.x; });
    if (after == table.begin())
      return after->value;
    if (after == table.end())
      return (after[-2].x == after[-1].x ? after[-2] : after[-1]).value;
    const TableRow &before = after[-1];
    return before.value *
           std::pow(after->value / before.value, (x - before.x) / (after->x - before.x));
  }
}
