#include "calculation/doping_regions.h"

#include <boltzsweep/base/numbers.h>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  namespace
  {
    constexpr std::size_t most_regions = 16;
    constexpr std::size_t most_blocks = 2500;

    // A rectangle, with the range of its doping in cm⁻³.
    struct Region
    {
      bool varies() const { return least < greatest; }

      // Take in a region that adjoins along `axis`, if the two make a rectangle and are both
      // graded or have the same doping.
      bool absorb(const Region &next, const unsigned int axis)
      {
        if (ends[axis][1] != next.ends[axis][0] || ends[1 - axis] != next.ends[1 - axis] ||
            varies() != next.varies() || (!varies() && least != next.least))
          return false;
        ends[axis][1] = next.ends[axis][1];
        least = std::min(least, next.least);
        greatest = std::max(greatest, next.greatest);
        return true;
      }

      MeshSettings::Ends ends;
      double least = HUGE_VAL, greatest = -HUGE_VAL;
    };

    // The samples keep clear of the edges, where the doping may jump.
    Region sampled(const Setup &setup, const MeshSettings::Ends &ends)
    {
      constexpr int n_pieces = 16;
      static constexpr double margin = 1e-6;
      const auto along = [&ends](const unsigned int axis, const int k)
      {
        return ends[axis][0] + (ends[axis][1] - ends[axis][0]) *
                                   std::clamp(double(k) / n_pieces, margin, 1 - margin);
      };
      Region region = {ends};
      for (int j = 0; j <= n_pieces; ++j)
        for (int i = 0; i <= n_pieces; ++i)
        {
          const double doping =
              setup.units.density * setup.model.doping.at({along(0, i), along(1, j)});
          region.least = std::min(region.least, doping);
          region.greatest = std::max(region.greatest, doping);
        }
      return region;
    }

    void add(const Region &region, const unsigned int axis, std::vector<Region> &regions)
    {
      for (Region &earlier : regions)
        if (earlier.absorb(region, axis))
          return;
      regions.push_back(region);
    }

    // The plane's faces cut it into blocks, which are joined along x and then along y.
    std::vector<Region> regions_of(const Setup &setup)
    {
      const Setup::Plane &plane = setup.plane.value();
      const Vector x = plane.breaks(0), y = plane.breaks(1);
      std::vector<Region> regions;
      for (std::size_t j = 0; j + 1 < y.size() && x.size() * y.size() <= most_blocks; ++j)
      {
        std::vector<Region> row;
        for (std::size_t i = 0; i + 1 < x.size(); ++i)
          add(sampled(setup, {{{x[i], x[i + 1]}, {y[j], y[j + 1]}}}), 0, row);
        for (const Region &region : row)
          add(region, 1, regions);
      }
      return regions;
    }

    std::string range_text(const double first, const double last, const int n_digits)
    {
      const std::string from = short_text(first, n_digits), to = short_text(last, n_digits);
      return from == to ? from : from + " to " + to;
    }
  }

  std::string describe_doping_regions(const Setup &setup)
  {
    const std::vector<Region> regions = regions_of(setup);
    std::string lines;
    if (regions.size() > 1 && regions.size() <= most_regions)
      for (const auto &[ends, least, greatest] : regions)
        lines += "\nRegion x = " + range_text(ends[0][0], ends[0][1], 6) +
                 ", y = " + range_text(ends[1][0], ends[1][1], 6) +
                 " um: " + range_text(least, greatest, 3) + " cm^-3";
    return lines;
  }
}
