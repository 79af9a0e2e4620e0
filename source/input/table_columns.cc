#include "input/table_columns.h"

#include "input/table_keys.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <cctype>
#include <cmath>

namespace boltzsweep
{
  namespace
  {
    using Indices = std::vector<std::size_t>;

    // The first few, for a message.
    std::string listed(const Cells &headings)
    {
      constexpr std::size_t most = 6;
      std::string text;
      for (std::size_t k = 0; k < std::min(headings.size(), most); ++k)
        if (!headings[k].empty())
          text += (text.empty() ? "" : ", ") + std::to_string(k + 1) + ' ' + in_quotes(headings[k]);
      return text.empty() ? "" : " (" + text + (headings.size() > most ? ", ...)" : ")");
    }

    // The headings that are `choice`, or else those that start with it as with a whole word.
    Indices matches(const Cells &headings, const std::string &choice)
    {
      const std::string wanted = folded(choice);
      Indices whole;
      Indices started;
      for (std::size_t k = 0; k < headings.size(); ++k)
        if (const std::string heading = folded(headings[k]); heading == wanted)
          whole.push_back(k);
        else if (heading.rfind(wanted, 0) == 0 &&
                 heading.find_first_of(" ([/", wanted.size()) == wanted.size())
          started.push_back(k);
      return whole.empty() ? started : whole;
    }

    std::optional<std::size_t> index_of(const Cells &headings, const std::string &choice,
                                        const std::string &key, const std::string &name)
    {
      if (choice.empty())
        return std::nullopt;
      const double number = parse_number(choice).value_or(0);
      if (number >= 1 && number <= double(headings.size()) && number == std::floor(number))
        return static_cast<std::size_t>(number) - 1;
      const Indices found = matches(headings, choice);
      if (found.size() != 1)
        throw InputError(key, in_quotes(choice) + " names " + (found.empty() ? "none" : "several") +
                                  " of the " + std::to_string(headings.size()) + " columns of " +
                                  name + listed(headings));
      return found.front();
    }

    // The curves of a .plx file count as its columns of the doping.
    TableColumns choose_curve(const std::vector<TextTable> &tables,
                              const std::vector<std::string> &lines, const std::string &name,
                              const std::string &choice)
    {
      Cells curves;
      for (const TextTable &table : tables)
      {
        if (table.n_columns() != 2)
          refuse_columns(table, name, "each of several curves must have two");
        curves.push_back(TableHeader(lines, table, name).headings().back());
      }
      const auto index = index_of(curves, choice, table_keys::doping_column, name);
      if (!index)
        refuse_line(name, tables[1].header_start,
                    "the file has several curves" + listed(curves) + "; choose one with " +
                        table_keys::doping_column);
      const TextTable &table = tables[index.value_or(0)];
      return {table, TableHeader(lines, table, name), 0, 1};
    }

    // All but those of labels, such as the names of materials. A unit is no label.
    Indices columns_of_data(const TextTable &table)
    {
      Indices columns;
      for (std::size_t k = 0; k < table.n_columns(); ++k)
        if (k < 2 || Wording(table.rows.front().cells[k]).is_only_a_unit() ||
            std::any_of(table.rows.begin(), table.rows.end(),
                        [k](const TextRow &row) { return number_of(row.cells[k]).has_value(); }))
          columns.push_back(k);
      return columns;
    }

    bool has_unit_of(const Wording &heading, const Quantity quantity)
    {
      return std::any_of(heading.units().begin(), heading.units().end(),
                         [quantity](const Mention &mention)
                         { return mention.unit.quantity == quantity && !mention.follows_number; });
    }

    bool is_position(const std::string &text)
    {
      const Wording heading(text);
      return heading.names_position() || has_unit_of(heading, Quantity::length);
    }

    // The nearest position to the left, since each species may have its own. Two side by side are
    // the coordinates of a cut, and either may be meant.
    std::optional<std::size_t> position_for(const Cells &headings, const std::size_t doping)
    {
      for (std::size_t k = doping; k-- > 0;)
        if (is_position(headings[k]))
          return k > 0 && is_position(headings[k - 1]) ? std::nullopt : std::optional(k);
      return std::nullopt;
    }

    bool looks_like_doping(const TextTable &table, const TableHeader &header,
                           const std::size_t column)
    {
      const std::string &heading = header.headings()[column];
      return (has_unit_of(Wording(heading), Quantity::density) && !is_position(heading)) ||
             std::any_of(table.rows.begin(), table.rows.end(),
                         [column](const TextRow &row) {
                           return std::abs(number_of(row.cells[column]).value_or(0)) >
                                  least_peak_doping;
                         });
    }
  }

  std::string TableColumns::describe(const std::size_t column) const
  {
    const std::string &heading = header.headings()[column];
    return "column " + std::to_string(column + 1) +
           (heading.empty() ? "" : ' ' + in_quotes(heading));
  }

  TableColumns choose_columns(const std::vector<std::string> &lines, const std::string &name,
                              const std::string &x_choice, const std::string &doping_choice)
  {
    const std::vector<TextTable> tables = tables_in(lines, name);
    if (tables.size() > 1)
    {
      if (!x_choice.empty())
        throw InputError(table_keys::x_column, "each curve of " + name + " has its own x");
      return choose_curve(tables, lines, name, doping_choice);
    }
    const TextTable &table = tables.front();
    const TableHeader header(lines, table, name);
    const Cells &headings = header.headings();
    auto x = index_of(headings, x_choice, table_keys::x_column, name);
    auto doping = index_of(headings, doping_choice, table_keys::doping_column, name);

    if (columns_of_data(table).size() == 2)
    {
      if (!x && !doping && looks_like_doping(table, header, 0) &&
          !looks_like_doping(table, header, 1))
      {
        if (is_position(headings[0]) || !is_position(headings[1]))
          refuse_line(name, table.rows.front().line,
                      "the first column looks like the doping; if the second is x, set " +
                          table_keys::x_column + " = 2");
        x = 1;
      }
      x = x.value_or(doping == std::size_t(0) ? 1 : 0);
      doping = doping.value_or(x == std::size_t(0) ? 1 : 0);
    }
    if (doping && !x)
      x = position_for(headings, *doping);
    if (!doping || !x)
      refuse_columns(table, name,
                     "choose " +
                         (doping ? "x with " + table_keys::x_column
                                 : "the doping with " + table_keys::doping_column) +
                         (listed(headings).empty()
                              ? ", or use semicolons between the fields if commas mark decimals"
                              : listed(headings)));
    if (x == doping)
      throw InputError(table_keys::doping_column, "this is the column of x too");
    return {table, header, x.value_or(0), doping.value_or(1)};
  }

  bool names_depth(const std::string &heading)
  {
    return folded(heading).find("depth") != std::string::npos;
  }

  std::optional<std::pair<TableColumns, std::size_t>>
  choose_map_columns(const std::vector<std::string> &lines, const std::string &name,
                     const std::string &x_choice, const std::string &y_choice,
                     const std::string &doping_choice)
  {
    const std::vector<TextTable> tables = tables_in(lines, name);
    if (y_choice.empty() && (!x_choice.empty() || tables.size() > 1))
      return std::nullopt;
    const TextTable &table = tables.front();
    const TableHeader header(lines, table, name);
    const Cells &headings = header.headings();
    auto x = index_of(headings, x_choice, table_keys::x_column, name);
    auto y = index_of(headings, y_choice, table_keys::y_column, name);
    auto doping = index_of(headings, doping_choice, table_keys::doping_column, name);

    Indices dopings, others;
    for (const std::size_t k : columns_of_data(table))
      if (k != x && k != y)
        (k == doping || looks_like_doping(table, header, k) ? dopings : others).push_back(k);
    if (!doping && dopings.size() == 1)
      doping = dopings[0];
    if (!y)
    {
      // A chosen doping goes with its own x, if it has one.
      if (!doping || others.size() != 2 ||
          (!doping_choice.empty() && position_for(headings, *doping) &&
           matches(headings, "y").empty()))
        return std::nullopt;
      const auto is_vertical = [&](const std::size_t k)
      {
        const std::string heading = folded(headings[k]);
        return names_depth(heading) ||
               (heading[0] == 'y' && !std::isalpha(static_cast<unsigned char>(heading[1])));
      };
      for (const std::size_t k : others)
        if (!headings[k].empty() && !is_position(headings[k]) && !is_vertical(k))
          return std::nullopt;
      const bool is_swapped = is_vertical(others[0]) && !is_vertical(others[1]);
      x = others[is_swapped ? 1 : 0];
      y = others[is_swapped ? 0 : 1];
    }
    if (!x && others.size() == 1)
      x = others[0];
    if (!doping || !x)
      refuse_columns(table, name,
                     "choose " +
                         (doping ? "x with " + table_keys::x_column
                                 : "the doping with " + table_keys::doping_column) +
                         listed(headings));
    if (y == x || y == doping || x == doping)
      throw InputError(table_keys::y_column, "x, y and the doping need three different columns");
    return {{{table, header, x.value_or(0), doping.value_or(2)}, y.value_or(1)}};
  }
}
