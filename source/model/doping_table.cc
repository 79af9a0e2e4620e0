#include <boltzsweep/model/doping_table.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace boltzsweep
{
  namespace
  {
    struct Unit
    {
      std::string spelling;
      double factor;
    };

    // The factor of the last unit that `header` names, as in "(nm)", "[nm]", "x_nm" or "x in nm".
    double factor_of(const std::string &header, const std::initializer_list<Unit> units)
    {
      double factor = 1;
      std::size_t last = 0;
      for (const Unit &unit : units)
        for (const std::string lead : {"(", "[", "_", "/", " in ", "\n"})
          for (const char end : std::string(")],; \"\n"))
            if (const std::size_t place = header.rfind(lead + unit.spelling + end);
                place != std::string::npos && place >= last)
            {
              last = place;
              factor = unit.factor;
            }
      return factor;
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
    // The names of the columns, and perhaps a row of units below them.
    std::string header = "\n";
    int n_rows = 0;
    for (unsigned int k = std::min(table.front().line, table.back().line) - 1;
         k-- > 0 && n_rows < 2;)
      if (lines[k].find_first_not_of(" \t,;#-=") != std::string::npos)
      {
        header.insert(0, '\n' + folded(lines[k]));
        ++n_rows;
      }
    const double to_micrometres = factor_of(header, {{"um", 1},
                                                     {"µm", 1},
                                                     {"μm", 1},
                                                     {"micron", 1},
                                                     {"microns", 1},
                                                     {"nm", 1e-3},
                                                     {"Å", 1e-4},
                                                     {"å", 1e-4},
                                                     {"angstrom", 1e-4},
                                                     {"angstroms", 1e-4},
                                                     {"mm", 1e3},
                                                     {"cm", 1e4},
                                                     {"m", 1e6}});
    const double to_centimetres = factor_of(
        header,
        {{"m-3", 1e-6}, {"m^-3", 1e-6}, {"m⁻³", 1e-6}, {"m3", 1e-6}, {"m^3", 1e-6}, {"m³", 1e-6}});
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
