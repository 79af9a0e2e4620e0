#include <boltzsweep/meshing/grading.h>

#include <algorithm>
#include <utility>

namespace boltzsweep
{
  // Moves the nodes until each cell holds the same integral of 1/width.
  Vector graded(Vector nodes, const Function &width)
  {
    constexpr std::size_t n_pieces = 16;
    for (int pass = 0; pass < 4; ++pass)
    {
      Vector positions = {nodes.front()};
      Vector integrals = {0};
      for (std::size_t i = 0; i + 1 < nodes.size(); ++i)
        for (std::size_t k = 0; k < n_pieces; ++k)
        {
          const double piece = (nodes[i + 1] - nodes[i]) / n_pieces;
          integrals.push_back(integrals.back() + piece / width(positions.back() + piece / 2, 0, 0));
          positions.push_back(positions.back() + piece);
        }
      for (std::size_t i = 1, k = 1; i + 1 < nodes.size(); ++i)
      {
        const double wanted = integrals.back() * double(i) / double(nodes.size() - 1);
        while (integrals[k] < wanted)
          ++k;
        nodes[i] = positions[k] - (positions[k] - positions[k - 1]) * (integrals[k] - wanted) /
                                      (integrals[k] - integrals[k - 1]);
      }
    }
    return nodes;
  }

  Vector with_faces(Vector nodes, const Vector &faces)
  {
    const double gap = 1e-9 * (nodes.back() - nodes.front());
    double fixed = nodes.front();
    for (const double face : faces)
    {
      if (face < fixed + gap || face > nodes.back() - gap)
        continue;
      const auto after = std::lower_bound(nodes.begin(), nodes.end(), face);
      const auto nearest = *after - face <= face - after[-1] ? after : after - 1;
      if (*nearest == fixed || *nearest == nodes.back())
        nodes.insert(after, face);
      else
        *nearest = face;
      fixed = face;
    }
    return nodes;
  }

  Vector bisected(const Vector &nodes)
  {
    Vector finer = {nodes.front()};
    for (std::size_t k = 1; k < nodes.size(); ++k)
      finer.insert(finer.end(), {0.5 * (nodes[k - 1] + nodes[k]), nodes[k]});
    return finer;
  }

  Vector thinned(const Vector &nodes, const Vector &faces)
  {
    Vector coarser = {nodes.front()};
    for (std::size_t k = 1; k < nodes.size(); ++k)
      if (coarser.back() != nodes[k - 1] || k + 1 == nodes.size() ||
          std::binary_search(faces.begin(), faces.end(), nodes[k]))
        coarser.push_back(nodes[k]);
    return coarser;
  }

  // Follows the half with the larger change: that of a continuous function dies away.
  Vector find_jumps(const Function &function, const Vector &samples)
  {
    struct Point
    {
      double x, value;
    };
    const auto at = [&function](const double x) { return Point{x, function(x, 0, 0)}; };
    const auto change = [](const Point &a, const Point &b)
    { return std::abs(a.value - b.value) / (std::abs(a.value) + std::abs(b.value) + 1e-300); };

    Vector jumps;
    Point last = at(samples.front());
    for (const double sample : samples)
    {
      Point low = std::exchange(last, at(sample));
      Point high = last;
      for (int halving = 0; change(low, high) > 0.005; ++halving)
      {
        const Point middle = at(0.5 * (low.x + high.x));
        if (halving == 60 || middle.x == low.x || middle.x == high.x)
        {
          jumps.push_back(high.x);
          break;
        }
        (change(low, middle) > change(middle, high) ? high : low) = middle;
      }
    }
    return jumps;
  }
}
