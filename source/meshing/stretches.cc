#include "meshing/stretches.h"

#include <boltzsweep/meshing/grading.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    CellWidths widths_for(const Vector &breaks, std::vector<Feature> features,
                          const bool is_mirrored, const double growth, const double least_cells)
    {
      for (std::size_t k = 0, n = features.size(); is_mirrored && k < n; ++k)
        features.push_back({breaks.front() + breaks.back() - features[k].place, features[k].width});
      Vector places;
      for (const Feature &feature : features)
        places.push_back(feature.place);
      std::sort(places.begin(), places.end());

      // The positions between the features let the widths rise from one to the next.
      Vector positions = with_faces({breaks.front(), breaks.back()}, places);
      for (int pass = 0; pass < 4; ++pass)
        positions = bisected(positions);
      CellWidths widths(positions, growth, least_cells);
      for (const Feature &feature : features)
        widths.limit(feature.place, feature.width);
      return widths;
    }
  }

  Stretches::Stretches(const Vector &breaks, std::vector<Feature> features, const bool is_mirrored,
                       const double growth, const double least_cells)
      : breaks(breaks),
        is_mirrored(is_mirrored),
        widths(widths_for(breaks, std::move(features), is_mirrored, growth, least_cells))
  {
    Assert(breaks.size() >= 2 && std::is_sorted(breaks.begin(), breaks.end()),
           dealii::ExcInternalError());
    for (std::size_t k = 0; k + 1 < breaks.size(); ++k)
      wanted.push_back(widths.cells_between(breaks[k], breaks[k + 1]));
  }

  double Stretches::count(const unsigned int least) const
  {
    double sum = 0;
    for (const double cells : wanted)
      sum += std::max(cells, double(least));
    return sum;
  }

  // Each group goes where it lowers an error of second order the most. On a mirrored axis, the
  // stretch's image gets the next one.
  std::vector<unsigned int> Stretches::share_out(const unsigned int n_groups) const
  {
    std::vector<unsigned int> groups(size(), 1);
    const auto gain = [&](const std::size_t k)
    { return std::pow(wanted[k], 3) * (std::pow(groups[k], -2) - std::pow(groups[k] + 1, -2)); };
    for (std::size_t total = size(); total < n_groups; ++total)
    {
      std::size_t best = 0;
      for (std::size_t k = 1; k < size(); ++k)
        if (gain(k) > gain(best))
          best = k;
      if (const std::size_t image = size() - 1 - best; is_mirrored && image != best)
      {
        if (total + 1 < n_groups)
        {
          ++groups[image];
          ++total;
        }
        else if (size() % 2 == 1)
          best = size() / 2;
      }
      ++groups[best];
    }
    return groups;
  }

  Vector Stretches::nodes(const unsigned int count, const unsigned int group)
  {
    Assert(group > 0 && count % group == 0, dealii::ExcInternalError());
    const std::vector<unsigned int> groups = share_out(count / group);
    Vector all = {breaks.front()};
    for (std::size_t k = 0; k < size(); ++k)
    {
      const Vector part = widths.nodes_between(breaks[k], breaks[k + 1], group * groups[k]);
      all.insert(all.end(), part.begin() + 1, part.end());
    }
    if (!is_mirrored || !std::equal(groups.begin(), groups.end(), groups.rbegin()))
      return all;

    Vector symmetric = all;
    for (std::size_t k = 0; k < all.size(); ++k)
      if (!std::binary_search(breaks.begin(), breaks.end(), all[k]))
        symmetric[k] = 0.5 * (all[k] + breaks.front() + breaks.back() - all.rbegin()[k]);
    return symmetric;
  }
}
