#include <boltzsweep/model/doping_map.h>

#include "input/table_keys.h"
#include "model/doping_limits.h"
#include "model/point_cloud.h"
#include "model/table_profile.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  namespace
  {
    struct MapRow
    {
      PointCloud::Point place;
      double doping;
      unsigned int line;
    };

    // The table's positions along an axis. Unless several lie on the outermost lines, they stop
    // short of the device's sides by about their distance, which is the `slack`.
    struct Span
    {
      Span(const std::vector<MapRow> &rows, const unsigned int axis)
      {
        for (const MapRow &row : rows)
        {
          first = std::min(first, row.place[axis]);
          last = std::max(last, row.place[axis]);
        }
        const auto n_outermost = std::count_if(
            rows.begin(), rows.end(),
            [&](const MapRow &row) { return row.place[axis] == first || row.place[axis] == last; });
        slack = (last - first) * (n_outermost > 2 ? 1e-6 : 1 / std::sqrt(double(rows.size())));
      }

      bool covers(const double from, const double to) const
      {
        return first <= from + slack && last >= to - slack;
      }

      double first = HUGE_VAL, last = -HUGE_VAL, slack = 0;
    };

    std::string stretch_text(const double from, const double to)
    {
      return short_text(from, 10) + " to " + short_text(to, 10) + " um";
    }

    bool counts_down(const DopingTable::Options &options, const std::string &heading)
    {
      const std::string direction = folded(options.y_direction);
      if (!direction.empty() && direction != "up" && direction != "down")
        throw InputError(table_keys::y_direction,
                         in_quotes(options.y_direction) + " is neither up nor down");
      return direction.empty() ? names_depth(heading) : direction == "down";
    }

    // Meshes of several regions list the points on their borders once for each.
    void sort_and_drop_repeats(std::vector<MapRow> &rows, const std::string &name)
    {
      std::stable_sort(rows.begin(), rows.end(),
                       [](const MapRow &a, const MapRow &b) { return a.place < b.place; });
      for (std::size_t k = 1; k < rows.size(); ++k)
        if (const MapRow &row = rows[k], &before = rows[k - 1];
            row.place == before.place &&
            std::abs(row.doping - before.doping) > 1e-6 * std::abs(row.doping))
          refuse_line(
              name, row.line,
              "line " + std::to_string(before.line) +
                  " gives this point another doping; for a step, move one of them a little");
      rows.erase(std::unique(rows.begin(), rows.end(),
                             [](const MapRow &a, const MapRow &b) { return a.place == b.place; }),
                 rows.end());
    }

    // Give the rows the device's coordinates. Their y points up already, as does `surface`. Returns
    // the stretches of the table that the device takes.
    std::array<std::array<double, 2>, 2>
    place_device(const DopingTable::Options &options, const std::optional<double> surface,
                 const bool is_down, const std::optional<double> length,
                 const std::optional<double> height, std::vector<MapRow> &rows)
    {
      if (length && options.x_max)
        throw InputError(table_keys::x_max, "Device/Length is set too; leave one of them empty");
      const Span x(rows, 0), y(rows, 1);
      const double left = options.x_min.value_or(length && x.covers(0, *length) ? 0 : x.first);
      const double right =
          length ? rounded_position(left + *length) : options.x_max.value_or(x.last);
      const double top = surface   ? *surface
                         : is_down ? (y.covers(0, 0) ? 0 : y.last)
                                   : (height && y.covers(0, *height) ? *height : y.last);
      const double bottom = height ? rounded_position(top - *height) : y.first;
      if (!x.covers(left, right) || right - left < shortest_device)
        throw InputError(length          ? "Device/Length"
                         : options.x_max ? table_keys::x_max
                                         : table_keys::x_min,
                         "the table's x reaches from " + stretch_text(x.first, x.last) +
                             ", but the device's from " + stretch_text(left, right) + "; see " +
                             table_keys::x_unit);
      const double sign = is_down ? -1 : 1;
      if (!y.covers(bottom, top) || top - bottom < shortest_device)
        throw InputError(
            height ? "Device/Height" : table_keys::surface,
            "the table's y reaches from " + stretch_text(0 + sign * y.first, 0 + sign * y.last) +
                ", but the device's from " + stretch_text(0 + sign * bottom, 0 + sign * top) +
                "; see " + table_keys::x_unit);
      for (MapRow &row : rows)
        row.place = {left == 0 ? row.place[0] : rounded_position(row.place[0] - left),
                     bottom == 0 ? row.place[1] : rounded_position(row.place[1] - bottom)};
      return {{{left, right}, {bottom, top}}};
    }
  }

  std::optional<DopingMap> DopingMap::read(const std::vector<std::string> &lines,
                                           const std::string &name,
                                           const DopingTable::Options &options,
                                           const std::optional<double> length,
                                           const std::optional<double> height)
  {
    auto chosen =
        choose_map_columns(lines, name, options.x_column, options.y_column, options.doping_column);
    if (!chosen)
      return std::nullopt;
    TableColumns &columns = chosen->first;
    const TableProfile along_x = read_profile(columns, name, options, /*is_ordered=*/false, "x");
    columns.x = chosen->second;
    const TableProfile along_y = read_profile(columns, name, options, /*is_ordered=*/false, "y");
    const bool is_down = counts_down(options, columns.header.headings()[columns.x]);
    const double sign = is_down ? -1 : 1;

    check_peak(along_x.rows, name);
    std::vector<MapRow> rows;
    for (std::size_t k = 0; k < along_x.rows.size(); ++k)
    {
      const auto &[x, doping, line] = along_x.rows[k];
      if (std::abs(doping) > highest_doping)
        refuse_line(name, line,
                    "the value " + in_quotes(short_text(doping)) + " is above " +
                        short_text(highest_doping) + " cm^-3; see " + table_keys::doping_unit);
      if (along_x.insulators.count(line) == 0)
        rows.push_back({{x, 0 + sign * along_y.rows[k].x}, doping, line});
    }
    const auto refuse_without_area = [&]
    {
      refuse_line(name, along_x.rows.front().line,
                  "the semiconductor's points cover no area; for a profile along x, set " +
                      table_keys::x_column + " and " + table_keys::doping_column);
    };
    if (rows.empty() || Span(rows, 0).slack == 0 || Span(rows, 1).slack == 0)
      refuse_without_area();
    const auto [x, y] = place_device(
        options, options.surface ? std::optional(sign * *options.surface) : std::nullopt, is_down,
        length, height, rows);
    sort_and_drop_repeats(rows, name);

    DopingMap map;
    map.text = "x (um),y (um),N (cm-3)\n";
    std::vector<PointCloud::Point> places;
    std::vector<double> dopings;
    for (const MapRow &row : rows)
    {
      map.text += exact_text(row.place[0]) + ',' + exact_text(row.place[1]) + ',' +
                  exact_text(row.doping) + '\n';
      places.push_back(row.place);
      dopings.push_back(row.doping);
    }
    const auto cloud = std::make_shared<const PointCloud>(std::move(places));
    if (!cloud->has_area())
      refuse_without_area();
    map.doping = Function::in_plane(
        [cloud, dopings = std::make_shared<const std::vector<double>>(std::move(dopings))](
            const PhasePoint &point)
        {
          std::vector<std::array<double, 2>> parts;
          for (const auto &[number, weight] : cloud->shares_at({point.x, point.y}))
            parts.push_back({weight, (*dopings)[number]});
          return mean_doping(parts);
        },
        Function::Time::independent);
    map.length = length.value_or(rounded_position(x[1] - x[0]));
    map.height = height.value_or(rounded_position(y[1] - y[0]));
    map.description = along_x.description + "; " + along_y.position + ", and points " +
                      (is_down ? "down" : "up") +
                      (cloud->is_grid() ? "; they form a grid" : "; they are scattered") +
                      "; the device reaches from the table's x = " + stretch_text(x[0], x[1]) +
                      ", and from y = " + short_text(0 + sign * y[0], 10) + " at its bottom to " +
                      short_text(0 + sign * y[1], 10) + " um at its top";
    map.is_headed_as_acceptors = along_x.is_headed_as_acceptors;
    return map;
  }
}
