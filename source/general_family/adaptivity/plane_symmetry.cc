#include "general_family/adaptivity/plane_symmetry.h"

#include <boltzsweep/meshing/grading.h>

#include <algorithm>

namespace boltzsweep::general
{
  namespace
  {
    // Relative differences below this are taken for round-off.
    constexpr double round_off = 1e-9;

    bool is_mirror_image(const Setup &setup, const unsigned int axis, const Contact &one,
                         const Contact &other)
    {
      const auto [first, last] = setup.plane->ends[1 - one.axis];
      const auto is_close = [slack = round_off * (last - first)](const double a, const double b)
      { return std::abs(a - b) < slack; };
      if (one.type != other.type || one.axis != other.axis)
        return false;
      return one.axis == axis
                 ? one.side != other.side && is_close(one.from, other.from) &&
                       is_close(one.to, other.to)
                 : one.side == other.side && is_close(one.from + other.to, first + last) &&
                       is_close(one.to + other.from, first + last);
    }

  }

  bool is_symmetric(const Setup &setup, const unsigned int axis)
  {
    const Setup::Plane &plane = *setup.plane;
    if (axis == 1 && plane.oxide_thicknesses[0] != plane.oxide_thicknesses[1])
      return false;
    for (const Contact &contact : setup.contacts)
      if (std::none_of(setup.contacts.begin(), setup.contacts.end(),
                       [&](const Contact &other)
                       { return is_mirror_image(setup, axis, contact, other); }))
        return false;

    const Vector breaks = plane.breaks(axis);
    for (std::size_t k = 0; k < breaks.size(); ++k)
      if (std::abs(breaks[k] + breaks.rbegin()[k] - breaks.front() - breaks.back()) >
          round_off * (breaks.back() - breaks.front()))
        return false;

    // The steps are irrational, so that the points spread evenly and miss round positions.
    constexpr int n_points = 500;
    const std::array steps = {M_SQRT2, std::sqrt(3.)};
    for (int k = 1; k <= n_points; ++k)
    {
      std::array<double, 2> point;
      for (const unsigned int a : {0, 1})
        point[a] =
            plane.ends[a][0] + (plane.ends[a][1] - plane.ends[a][0]) * std::fmod(k * steps[a], 1.);
      std::array image = point;
      image[axis] = breaks.front() + breaks.back() - point[axis];
      for (const Function *datum : {&setup.model.doping, &setup.model.collision_frequency})
        if (const double value = datum->at({point[0], point[1]});
            std::abs(value - datum->at({image[0], image[1]})) > round_off * std::abs(value))
          return false;
    }
    return true;
  }

}
