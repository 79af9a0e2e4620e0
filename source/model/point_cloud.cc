#include "model/point_cloud.h"

#include <deal.II/base/config.h>

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <deal.II/numerics/rtree.h>

#include <boost/polygon/voronoi.hpp>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    using Triangle = std::array<std::size_t, 3>;

    // Each vertex of Voronoi's diagram is the centre of a circle through a polygon of the points.
    std::vector<Triangle> delaunay_triangles(const std::vector<PointCloud::Point> &points,
                                             const double extent)
    {
      boost::polygon::default_voronoi_builder builder; // which takes whole numbers
      const auto whole = [&](const PointCloud::Point &point, const int axis)
      { return int(std::lround(1e9 * (point[axis] - points[0][axis]) / extent)); };
      for (const PointCloud::Point &point : points)
        builder.insert_point(whole(point, 0), whole(point, 1));
      boost::polygon::voronoi_diagram<double> diagram;
      builder.construct(&diagram);

      std::vector<Triangle> triangles;
      for (const auto &vertex : diagram.vertices())
      {
        const auto *first = vertex.incident_edge();
        for (const auto *edge = first->rot_next(); edge->rot_next() != first;
             edge = edge->rot_next())
          triangles.push_back({first->cell()->source_index(), edge->cell()->source_index(),
                               edge->rot_next()->cell()->source_index()});
      }
      return triangles;
    }

    double twice_the_area(const PointCloud::Point &a, const PointCloud::Point &b,
                          const PointCloud::Point &c)
    {
      return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    }
  }

  struct PointCloud::Triangles
  {
    dealii::RTree<std::pair<dealii::BoundingBox<2>, Triangle>> by_box;
    dealii::RTree<std::pair<dealii::Point<2>, std::size_t>> by_point;
  };

  PointCloud::PointCloud(std::vector<Point> given) : points(std::move(given))
  {
    for (const unsigned int axis : {0, 1})
    {
      std::vector<double> &line = lines[axis];
      for (const Point &point : points)
        line.push_back(point[axis]);
      std::sort(line.begin(), line.end());
      line.erase(std::unique(line.begin(), line.end()), line.end());
    }
    if (lines[0].size() * lines[1].size() == points.size())
      return;

    std::vector<std::pair<dealii::Point<2>, std::size_t>> numbered;
    for (const auto &[x, y] : points)
      numbered.emplace_back(dealii::Point<2>(x, y), numbered.size());
    std::vector<std::pair<dealii::BoundingBox<2>, Triangle>> boxed;
    const double extent =
        std::max(lines[0].back() - lines[0].front(), lines[1].back() - lines[1].front());
    for (const Triangle &triangle : delaunay_triangles(points, extent))
      if (const auto &[a, b, c] = triangle;
          std::abs(twice_the_area(points[a], points[b], points[c])) > 1e-14 * extent * extent)
        boxed.emplace_back(dealii::BoundingBox<2>(std::vector{numbered[a].first, numbered[b].first,
                                                              numbered[c].first}),
                           triangle);
    triangles = std::make_unique<Triangles>(
        Triangles{dealii::pack_rtree(boxed), dealii::pack_rtree(numbered)});
  }

  PointCloud::~PointCloud() = default;

  bool PointCloud::has_area() const
  {
    return is_grid() ? lines[0].size() > 1 && lines[1].size() > 1 : !triangles->by_box.empty();
  }

  std::vector<PointCloud::Share> PointCloud::shares_at(const Point &place) const
  {
    if (is_grid())
    {
      std::array<std::size_t, 2> cell;
      std::array<double, 2> upper;
      for (const unsigned int axis : {0, 1})
      {
        const std::vector<double> &line = lines[axis];
        const std::size_t k = cell[axis] =
            std::upper_bound(line.begin() + 1, line.end() - 1, place[axis]) - line.begin() - 1;
        upper[axis] = std::clamp((place[axis] - line[k]) / (line[k + 1] - line[k]), 0., 1.);
      }
      std::vector<Share> shares;
      for (const unsigned int i : {0, 1})
        for (const unsigned int j : {0, 1})
          shares.push_back(
              {(cell[0] + i) * lines[1].size() + cell[1] + j,
               (i == 0 ? 1 - upper[0] : upper[0]) * (j == 0 ? 1 - upper[1] : upper[1])});
      return shares;
    }

    namespace index = boost::geometry::index;
    const dealii::Point<2> point(place[0], place[1]);
    std::vector<std::pair<dealii::BoundingBox<2>, Triangle>> near;
    triangles->by_box.query(index::intersects(point), std::back_inserter(near));
    for (const auto &[box, triangle] : near)
    {
      const auto &[a, b, c] = triangle;
      const double whole = twice_the_area(points[a], points[b], points[c]);
      std::vector<Share> shares = {{a, twice_the_area(place, points[b], points[c]) / whole},
                                   {b, twice_the_area(points[a], place, points[c]) / whole},
                                   {c, twice_the_area(points[a], points[b], place) / whole}};
      if (std::all_of(shares.begin(), shares.end(),
                      [](const Share &share) { return share.weight > -1e-9; }))
        return shares;
    }
    std::pair<dealii::Point<2>, std::size_t> nearest;
    triangles->by_point.query(index::nearest(point, 1), &nearest);
    return {{nearest.second, 1}};
  }
}
