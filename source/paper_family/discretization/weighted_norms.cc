#include <boltzsweep/paper_family/norms.h>

#include <boltzsweep/paper_family/projection.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    class SumOfExponentials
    {
    public:
      void add(const double logarithm)
      {
        const double larger = std::max(largest, logarithm);
        sum = sum * std::exp(largest - larger) + std::exp(logarithm - larger);
        largest = larger;
      }

      double root() const { return std::exp(0.5 * (largest + std::log(sum))); }

    private:
      double largest = -1e300;
      double sum = 0;
    };
  }

  std::array<double, 2> weighted_norms(const Problem &problem, const State &state)
  {
    const Mesh &mesh = problem.mesh();
    const double temperature = problem.model().temperature();
    std::array<SumOfExponentials, 2> sums;
    for (unsigned int j = 0; j < mesh.n_v(); ++j)
      for (const auto &[eta, weight] : gauss_rule)
      {
        const double log_weight = std::log(weight * mesh.dv() * std::sqrt(2 * M_PI * temperature)) +
                                  std::pow(mesh.v(j, eta), 2) / (2 * temperature);
        std::array<double, 2> rows = {};
        for (unsigned int i = 0; i < mesh.n_x(); ++i)
        {
          Bilinear rest = state.f.cell(i, j);
          for (double &row : rows)
          {
            const Linear line = rest.at(eta);
            row += mesh.width(i) * (line.mean * line.mean + line.slope * line.slope / 3);
            const Linear &density = state.unknowns.density[i];
            rest.level = rest.level - problem.maxwellian()[j].mean * density;
            if (mesh.element() == Element::Q1)
              rest.tilt = rest.tilt - problem.maxwellian()[j].slope * density;
            else
              rest.tilt.mean -= problem.maxwellian()[j].slope * density.mean;
          }
        }
        for (std::size_t k = 0; k < 2; ++k)
          sums[k].add(log_weight + std::log(rows[k]));
      }
    return {sums[0].root(), sums[1].root()};
  }
}
