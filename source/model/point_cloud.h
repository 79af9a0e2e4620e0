#pragma once

#include <array>
#include <memory>
#include <vector>

namespace boltzsweep
{
  // Distinct points in a plane, between which values are interpolated. On a whole grid that is
  // bilinear. Otherwise it is linear in Delaunay's triangles, and beyond those the nearest point
  // counts.
  class PointCloud
  {
  public:
    using Point = std::array<double, 2>;

    struct Share
    {
      std::size_t point;
      double weight;
    };

    // The points must be sorted.
    explicit PointCloud(std::vector<Point> points);
    ~PointCloud();

    bool is_grid() const { return triangles == nullptr; }

    // False if all points lie on one line.
    bool has_area() const;

    std::vector<Share> shares_at(const Point &place) const;

  private:
    struct Triangles;

    std::vector<Point> points;
    std::array<std::vector<double>, 2> lines; // the distinct coordinates along each axis
    std::unique_ptr<Triangles> triangles;
  };
}
