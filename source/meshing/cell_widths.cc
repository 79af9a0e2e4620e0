#include "meshing/cell_widths.h"

#include <boltzsweep/meshing/grading.h>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{

  CellWidths::CellWidths(Vector positions, const double growth, const double least_cells)
      : positions(std::move(positions)),
        growth(growth),
        widths(this->positions.size(), length() / least_cells)
  {
  }

  void CellWidths::limit(const double x, const double width)
  {
    constexpr double least_share_of_length = 1e-7;
    const std::size_t k = interval_of(positions, x);
    for (const std::size_t end : {k, k + 1})
      widths[end] = std::min(widths[end], std::max(width, least_share_of_length * length()) +
                                              growth * std::abs(positions[end] - x));
  }

  void CellWidths::limit_growth()
  {
    const std::size_t n = positions.size() - 1;
    for (std::size_t k = 0; k < n; ++k)
      widths[k + 1] =
          std::min(widths[k + 1], widths[k] + growth * (positions[k + 1] - positions[k]));
    for (std::size_t k = n; k-- > 0;)
      widths[k] = std::min(widths[k], widths[k + 1] + growth * (positions[k + 1] - positions[k]));
  }

  double CellWidths::at(const double x) const
  {
    const std::size_t k = interval_of(positions, x);
    return widths[k] +
           (widths[k + 1] - widths[k]) * (x - positions[k]) / (positions[k + 1] - positions[k]);
  }

  double CellWidths::cells_between(const double first, const double last)
  {
    limit_growth();
    double count = 0;
    for (std::size_t k = positions.size() - 1; k-- > 0;)
    {
      const double low = std::max(positions[k], first);
      const double high = std::min(positions[k + 1], last);
      if (low < high)
        count += 2 * (high - low) / (at(low) + at(high));
    }
    return count;
  }

  Vector CellWidths::nodes_between(const double first, const double last, const unsigned int count)
  {
    limit_growth();
    return graded(uniform_nodes(first, last, count),
                  Function([this](const double x, double, double) { return at(x); },
                           Function::Time::independent));
  }

  Vector CellWidths::nodes(const std::optional<unsigned int> count)
  {
    constexpr double most_cells = 2e4;
    const double wanted = cells_between(positions.front(), positions.back());
    return nodes_between(
        positions.front(), positions.back(),
        count.value_or(static_cast<unsigned int>(std::min(std::ceil(wanted), most_cells))));
  }
}
