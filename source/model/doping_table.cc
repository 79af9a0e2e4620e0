#include <boltzsweep/model/doping_table.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace boltzsweep
{
  namespace
  {
    // The factors to µm and to cm⁻³ of the first units that a line names.
    struct NamedUnits
    {
      std::optional<double> length, density;
    };

    // The words of a line in lower case, each with the character before it. µ and Å are letters.
    std::vector<std::pair<char, std::string>> words_of(const std::string &line)
    {
      std::string text = folded(line);
      for (const auto &[from, to] : {std::pair{"µ", "u"},
                                     {"μ", "u"},
                                     {"Å", "ang"},
                                     {"\u212b", "ang"},
                                     {"å", "ang"},
                                     {"³", "3"},
                                     {"⁻", ""},
                                     {"^", ""},
                                     {"*", ""},
                                     {"{", ""},
                                     {"-", ""},
                                     {"m 3", "m3"}})
        boost::replace_all(text, from, to);
      std::vector<std::pair<char, std::string>> words;
      char before = ',';
      bool is_within = false;
      for (const char c : text)
      {
        const bool belongs = (c >= 'a' && c <= 'z') || (c == '3' && is_within);
        if (belongs && !is_within)
          words.emplace_back(before, "");
        if (belongs)
          words.back().second += c;
        is_within = belongs;
        before = c == ' ' ? before : c;
      }
      return words;
    }

    NamedUnits units_in(const std::string &line)
    {
      const std::map<std::string, double> lengths = {
          {"um", 1},          {"micron", 1},       {"micrometer", 1},   {"micrometre", 1},
          {"nm", 1e-3},       {"nanometer", 1e-3}, {"nanometre", 1e-3}, {"ang", 1e-4},
          {"angstrom", 1e-4}, {"angstroem", 1e-4}, {"mm", 1e3},         {"cm", 1e4},
          {"meter", 1e6},     {"metre", 1e6}};
      NamedUnits units;
      for (auto [before, word] : words_of(line))
      {
        if (word.size() > 3 && word.back() == 's')
          word.pop_back();
        if (std::string_view("([_/").find(before) != std::string::npos) // a lone letter needs these
          word = word == "a" ? "ang" : word == "m" ? "metre" : word;
        if (!units.density && (word == "m3" || word == "cm3"))
          units.density = word == "m3" ? 1e-6 : 1;
        const bool is_amount = before >= '0' && before <= '9'; // as in "a 50 nm channel"
        if (!units.length && !is_amount && lengths.count(word) > 0)
          units.length = lengths.at(word);
      }
      return units;
    }

    // The line above the data counts. Further up, a unit may belong to something else.
    double header_factor(const std::vector<std::string> &lines, const unsigned int first_row,
                         const std::optional<double> NamedUnits::*kind, const std::string &name)
    {
      bool is_nearest = true;
      for (unsigned int k = first_row - 1; k-- > 0;)
      {
        const std::optional<double> factor = units_in(lines[k]).*kind;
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
    const double to_micrometres = header_factor(lines, first_row, &NamedUnits::length, name);
    const double to_centimetres = header_factor(lines, first_row, &NamedUnits::density, name);
    for (TableRow &row : table)
    {
      row = {to_micrometres == 1 ? row.x : rounded(to_micrometres * row.x),
             to_centimetres * row.value, row.line};
      if (!(row.value >= 1 && row.value <= 1e24 && std::abs(row.x) < 1e12))
        throw InputError(name + ":" + std::to_string(row.line) + ": " + short_text(row.value) +
                         " cm^-3 at x = " + short_text(row.x) +
                         " um is out of range; the columns are x and a doping from 1 to 1e24");
    }
    const TableRow &peak =
        *std::max_element(table.begin(), table.end(),
                          [](const TableRow &a, const TableRow &b) { return a.value < b.value; });
    if (peak.value < 1e9)
      throw InputError(name + ":" + std::to_string(peak.line) + ": the highest doping is " +
                       short_text(peak.value) +
                       " cm^-3; give the densities themselves, without a factor or a logarithm");
  }

  std::string DopingTable::text() const
  {
    std::string lines = "x (um),N (cm-3)\n";
    for (const TableRow &row : table)
      lines += exact_text(row.x) + ',' + exact_text(row.value) + '\n';
    return lines;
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
