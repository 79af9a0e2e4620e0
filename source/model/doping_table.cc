#include <boltzsweep/model/doping_table.h>

#include "input/table_cells.h"
#include "input/table_keys.h"
#include "model/doping_limits.h"
#include "model/table_profile.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  namespace
  {
    using Rows = std::vector<TableRow>;

    // Positions that differ by less than this share of the length are the same.
    constexpr double position_tolerance = 1e-9;

    std::string position_text(const double x)
    {
      return short_text(x, 10);
    }

    double interpolated(const TableRow &before, const TableRow &after, const double x)
    {
      const double share = (x - before.x) / (after.x - before.x);
      return before.value * after.value > 0
                 ? before.value * std::pow(after.value / before.value, share)
                 : before.value + share * (after.value - before.value);
    }

    // The key that cuts `faulty` off, with the nearest row that `is_sound`.
    template <typename IsSound>
    std::string advice_to_cut(const Rows &rows, const Rows::const_iterator faulty,
                              const IsSound &is_sound)
    {
      if (faulty != rows.begin())
        return "set " + table_keys::x_max + " = " + exact_text(faulty[-1].x);
      const auto sound = std::find_if(rows.begin(), rows.end(), is_sound);
      return sound == rows.end() ? "see " + table_keys::doping_column
                                 : "set " + table_keys::x_min + " = " + exact_text(sound->x);
    }

    void check_rows(const TableProfile &profile, const std::string &name)
    {
      const Rows &rows = profile.rows;
      check_peak(rows, name);

      // Only a net doping may pass through zero.
      const auto has = [&rows](const double sign)
      {
        return std::any_of(rows.begin(), rows.end(),
                           [sign](const TableRow &row) { return sign * row.value > 0; });
      };
      const auto is_sound = [&profile, is_net = has(1) && has(-1)](const TableRow &row)
      {
        return is_admissible_doping(std::max(std::abs(row.value), is_net ? lowest_doping : 0)) &&
               profile.insulators.count(row.line) == 0;
      };
      const auto faulty = std::find_if_not(rows.begin(), rows.end(), is_sound);
      if (faulty == rows.end())
        return;
      const std::string cut = advice_to_cut(rows, faulty, is_sound);
      const std::string value = "the value " + in_quotes(short_text(faulty->value));
      if (profile.insulators.count(faulty->line) > 0)
        refuse_line(name, faulty->line,
                    in_quotes(profile.insulators.at(faulty->line)) + " is no semiconductor; " +
                        cut);
      refuse_line(name, faulty->line,
                  value + (faulty->value == 0 ? " is not positive" : ' ' + doping_rule()) + "; " +
                      (std::abs(faulty->value) > highest_doping
                           ? "see " + table_keys::doping_unit + " and " + table_keys::factor
                           : cut + ", or add donors with " + table_keys::background));
    }

    // Keep the rows that decide the doping from `start` to `end`. Of a step on either, that is the
    // inner one.
    void drop_rows_outside(Rows &rows, const std::optional<double> start,
                           const std::optional<double> end)
    {
      while (end && rows.size() > 2 && rows.end()[-2].x >= *end)
        rows.pop_back();
      auto first = rows.begin();
      while (start && rows.end() - first > 2 && first[1].x <= *start)
        ++first;
      rows.erase(rows.begin(), first);
    }

    void check_window(const Rows &rows, const DopingTable::Options &options,
                      const std::string &name)
    {
      // Tools that count in bins give the first row the depth of its bin's middle or end.
      constexpr double rows_of_reach = 2;
      const double first = rows.front().x;
      const double last = rows.back().x;
      const double earliest = first - rows_of_reach * (rows[1].x - first);
      const double start = options.x_min.value_or(first);
      const double end = options.x_max.value_or(last);
      const std::string extent =
          name + " reaches from x = " + position_text(first) + " to " + position_text(last) + " um";
      if (options.x_min && (start < earliest || start >= last))
        throw InputError(table_keys::x_min, extent);
      if (options.x_max && (end > last + position_tolerance * (last - first) || end <= first))
        throw InputError(table_keys::x_max, extent);
      if (options.x_max && end <= start)
        throw InputError(table_keys::x_max, "it must be above " + table_keys::x_min);
    }

    // The file's x of the left contact. A length alone counts from x = 0, unless it is the table's.
    double start_of_device(const Rows &rows, const DopingTable::Options &options,
                           const std::optional<double> length)
    {
      const double first = rows.front().x;
      const double extent = options.x_max.value_or(rows.back().x) - first;
      const double tolerance = position_tolerance * extent;
      const bool is_whole = std::abs(length.value_or(extent) - extent) <= tolerance;
      return options.x_min.value_or(first < -tolerance && is_whole ? first : 0);
    }

    // Move the outer rows to `start` and `end`. Before the first row, its doping continues.
    void trim(Rows &rows, const std::optional<double> start, const std::optional<double> end)
    {
      if (TableRow &last = rows.back(); end && *end < last.x)
        last = {*end, interpolated(rows.end()[-2], last, *end), last.line};
      if (TableRow &first = rows.front(); start && *start > first.x)
        first = {*start, interpolated(first, rows[1], *start), first.line};
      else if (start && *start < first.x)
        rows.insert(rows.begin(), TableRow{*start, first.value, first.line});
    }

    std::string describe_extent(const Rows &rows, const double start, const double end)
    {
      const auto n_outside =
          std::count_if(rows.begin(), rows.end(),
                        [&](const TableRow &row) { return row.x < start || row.x > end; });
      std::string text = "; the device reaches from the table's x = " + position_text(start) +
                         " to " + position_text(end) + " um";
      if (n_outside > 0)
        text += ", which leaves out " + std::to_string(n_outside) + " of the rows";
      if (start < rows.front().x)
        text += ", with the first row's doping up to " + position_text(rows.front().x) + " um";
      return text;
    }
  }

  DopingTable::DopingTable(const std::vector<std::string> &lines, std::string file)
      : name(std::move(file))
  {
    TableProfile profile = read_profile(lines, name, {});
    check_rows(profile, name);
    table = std::move(profile.rows);
    how_read = profile.description;
    has_acceptors = profile.is_headed_as_acceptors;
  }

  DopingTable::DopingTable(const std::vector<std::string> &lines, std::string file,
                           const Options &options, const std::optional<double> length)
      : name(std::move(file))
  {
    TableProfile profile = read_profile(lines, name, options);
    check_window(profile.rows, options, name);
    const double start = start_of_device(profile.rows, options, length);
    const double end =
        length ? rounded_position(start + *length) : options.x_max.value_or(profile.rows.back().x);
    how_read = profile.description + describe_extent(profile.rows, start, end);
    has_acceptors = profile.is_headed_as_acceptors;

    drop_rows_outside(profile.rows, options.x_min, options.x_max);
    check_rows(profile, name);
    table = std::move(profile.rows);
    trim(table, options.x_min, options.x_max);
    if (start != 0)
      for (TableRow &row : table)
        row.x = rounded_position(row.x - start);

    if (!length && table.back().x < shortest_device)
      refuse_line(name, table.back().line,
                  "the table ends after only " + short_text(table.back().x) + " um; set " +
                      table_keys::x_unit + " if x has another unit");
    check_covers(length.value_or(table.back().x));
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
    const auto refuse = [&](const TableRow &row, const std::string &verb, const std::string &advice)
    {
      refuse_line(name, row.line,
                  "the table " + verb + " at x = " + position_text(row.x) +
                      " um, but the device reaches from 0 to " + position_text(length) + "; " +
                      advice);
    };
    if (table.front().x > position_tolerance * length)
      refuse(table.front(), "starts",
             "set " + table_keys::x_min + " = " + exact_text(table.front().x) +
                 " to start there, or 0 to continue the first row");
    if (table.back().x < (1 - position_tolerance) * length)
      refuse(table.back(), "ends", "change Device/Length, or leave it empty");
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
    return interpolated(after[-1], *after, x);
  }
}
