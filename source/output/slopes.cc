#include "output/slopes.h"

#include <boost/math/tools/roots.hpp>

#include <algorithm>
#include <array>
#include <functional>

namespace boltzsweep
{
  namespace
  {
    struct CurvePoint
    {
      double x, y;
      std::size_t number;
    };
    using Three = std::array<CurvePoint, 3>;

    // A function through three points. It returns its value and its slope.
    using Fit = std::function<std::array<double, 2>(double)>;

    double secant(const CurvePoint &a, const CurvePoint &b)
    {
      return (b.y - a.y) / (b.x - a.x);
    }

    Fit parabola(const Three &points)
    {
      const CurvePoint a = points[0], b = points[1], c = points[2];
      const double first = secant(a, b), second = (secant(b, c) - first) / (c.x - a.x);
      return [=](const double x) -> std::array<double, 2> {
        return {a.y + (x - a.x) * (first + second * (x - b.x)),
                first + second * (2 * x - a.x - b.x)};
      };
    }

    // It follows a transistor through its threshold. Empty unless the values have one sign.
    Fit parabola_in_logarithm(Three points)
    {
      const double unit = points[1].y;
      for (CurvePoint &point : points)
        if (point.y = std::log(point.y / unit); !std::isfinite(point.y))
          return nullptr;
      return [unit, logarithm = parabola(points)](const double x) -> std::array<double, 2>
      {
        const auto [exponent, slope] = logarithm(x);
        return {unit * std::exp(exponent), unit * std::exp(exponent) * slope};
      };
    }

    // a + b exp(rate x), as in a diode or a saturating channel. Empty unless the values are
    // monotone.
    Fit offset_exponential(const Three &points)
    {
      const CurvePoint a = points[0], b = points[1], c = points[2];
      const auto growth = [](const double z) { return z == 0 ? 1 : std::expm1(z) / z; };
      const auto miss = [&](const double rate)
      {
        return std::log(growth(rate * (c.x - b.x)) / growth(rate * (a.x - b.x))) -
               std::log(secant(b, c) / secant(a, b));
      };
      const double most = 600 / std::max(b.x - a.x, c.x - b.x); // so that nothing overflows
      if (!(miss(-most) < 0 && miss(most) > 0))
        return nullptr;
      const double rate = boost::math::tools::bisect(miss, -most, most,
                                                     [most](const double low, const double high)
                                                     { return high - low < 1e-15 * most; })
                              .first;
      const double in_middle = secant(b, c) / growth(rate * (c.x - b.x));
      return [=](const double x) -> std::array<double, 2>
      {
        return {b.y + in_middle * (x - b.x) * growth(rate * (x - b.x)),
                in_middle * std::exp(rate * (x - b.x))};
      };
    }

    // Each fit through the points about `middle` counts by how well it foretells the next ones.
    double slope_at(const std::vector<CurvePoint> &points, const std::size_t middle, const double x)
    {
      const Three three = {points[middle - 1], points[middle], points[middle + 1]};
      double sum = 0, total_weight = 0;
      for (const Fit &fit :
           {offset_exponential(three), parabola_in_logarithm(three), parabola(three)})
      {
        if (!fit)
          continue;
        if (points.size() == 3)
          return fit(x)[1];
        double miss = 1e-30;
        for (const auto &[next, last] :
             {std::pair{middle - 2, middle - 1}, {middle + 2, middle + 1}})
          if (next < points.size())
          {
            const double foretold = fit(points[next].x)[0];
            const double change = std::abs(points[next].y - points[last].y) +
                                  std::abs(foretold - points[last].y) + 1e-300;
            miss += std::isfinite(foretold) ? std::pow((foretold - points[next].y) / change, 2) : 1;
          }
        sum += fit(x)[1] / (miss * miss);
        total_weight += 1 / (miss * miss);
      }
      return sum / total_weight;
    }
  }

  Vector slopes(const Vector &x, const Vector &y)
  {
    std::vector<CurvePoint> points;
    for (std::size_t k = 0; k < x.size(); ++k)
      if (std::isfinite(y[k]))
        points.push_back({x[k], y[k], k});
    std::sort(points.begin(), points.end(),
              [](const CurvePoint &a, const CurvePoint &b) { return a.x < b.x; });

    Vector result(x.size(), std::nan(""));
    for (std::size_t k = 0; points.size() > 1 && k < points.size(); ++k)
      result[points[k].number] =
          points.size() == 2
              ? secant(points[0], points[1])
              : slope_at(points, std::clamp<std::size_t>(k, 1, points.size() - 2), points[k].x);
    return result;
  }
}
