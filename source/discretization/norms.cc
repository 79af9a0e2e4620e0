#include <boltzsweep/discretization/norms.h>

#include <boltzsweep/discretization/projection.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    class RelativeError
    {
    public:
      void add(const double weight, const double value, const double reference)
      {
        error += weight * (value - reference) * (value - reference);
        size += weight * reference * reference;
      }

      double get() const { return std::sqrt(size > 0 ? error / size : error); }

    private:
      double error = 0;
      double size = 0;
    };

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

  double relative_error(const Mesh &mesh, const Distribution &f, const Function &reference,
                        const double time)
  {
    RelativeError error;
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      for (unsigned int j = 0; j < mesh.n_v(); ++j)
      {
        const Bilinear cell = f.cell(i, j);
        for (const auto &[xi, x_weight] : gauss_rule)
          for (const auto &[eta, v_weight] : gauss_rule)
            error.add(mesh.width(i) * mesh.dv() * x_weight * v_weight, cell.at(eta).at(xi),
                      reference(mesh.x(i, xi), mesh.v(j, eta), time));
      }
    return error.get();
  }

  double relative_error(const Mesh &mesh, const Vector &field, const Function &reference,
                        const double time)
  {
    RelativeError error;
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      error.add(mesh.width(i), field[i], reference(mesh.x(i), 0, time));
    return error.get();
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
