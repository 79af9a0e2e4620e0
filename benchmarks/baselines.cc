#include "baselines.h"

namespace boltzsweep
{
  namespace
  {
    // The unit of the manual's figures, so it keeps its plain loops and does not use elimination.h.
    inline void eliminate(double (&a)[4][4], double (&b)[4])
    {
      double reciprocals[4];
      for (int p = 0; p < 4; ++p)
      {
        reciprocals[p] = 1 / a[p][p];
        for (int r = p + 1; r < 4; ++r)
        {
          const double factor = a[r][p] * reciprocals[p];
          for (int c = p + 1; c < 4; ++c)
            a[r][c] -= factor * a[p][c];
          b[r] -= factor * b[p];
        }
      }
      for (int p = 3; p >= 0; --p)
      {
        for (int c = p + 1; c < 4; ++c)
          b[p] -= a[p][c] * b[c];
        b[p] *= reciprocals[p];
      }
    }
  }

  ScalarSweep::ScalarSweep(const Problem &problem, const double shift, const State &state)
      : problem(problem),
        shift(shift),
        given(state.unknowns)
  {
    for (unsigned int i = 0; i < problem.mesh().n_x(); ++i)
      for (unsigned int j = 0; j < problem.mesh().n_v(); ++j)
      {
        const auto [level, tilt] = state.f.cell(i, j);
        old.insert(old.end(), {level.mean, level.slope, tilt.mean, tilt.slope});
      }
    f.resize(old.size());
  }

  Profile ScalarSweep::solve()
  {
    const Mesh &mesh = problem.mesh();
    const unsigned int n = mesh.n_v() / 2;
    const double dv = mesh.dv();
    const double history_weight = shift; // a copy that stores to f cannot change
    Profile density(mesh.n_x());
    Profile edge = given.inflow;
    for (const double s : {1., -1.})
      for (unsigned int k = 0; k < mesh.n_x(); ++k)
      {
        const unsigned int i = s > 0 ? k : mesh.n_x() - 1 - k;
        const double acceleration = problem.model().acceleration(given.field[i]);
        const double u = acceleration >= 0 ? 1 : -1;
        const double r = 1 / mesh.width(i);
        const double q = std::abs(acceleration) / dv;
        const CellCoefficient sigma =
            problem.collision_frequency()[i].scaled(1 / problem.model().epsilon);
        const Linear gain = sigma * given.density[i];
        const double emission[2] = {gain.mean, gain.slope};
        const double absorption[2][2] = {{sigma.mean + shift, sigma.first},
                                         {3 * sigma.first, sigma.slope_mean + shift}};
        const double along_x[2][2] = {{r, s * r}, {-3 * s * r, 3 * r}};
        const double along_v[2][2] = {{q, u * q}, {-3 * u * q, 3 * q}};
        double trace[2] = {s == u ? given.trace[i].mean : 0, s == u ? given.trace[i].slope : 0};
        Linear sum;
        for (unsigned int l = 0; l < n; ++l)
        {
          const unsigned int j = (s > 0 ? n : 0) + (u > 0 ? l : n - 1 - l);
          const std::size_t start = 4 * (std::size_t(i) * mesh.n_v() + j);
          const double speed[2][2] = {{s * mesh.v(j), s * dv / 6}, {s * dv / 2, s * mesh.v(j)}};
          const double maxwellian[2] = {problem.maxwellian()[j].mean,
                                        problem.maxwellian()[j].slope};
          double a[4][4];
          double b[4];
          for (int row = 0; row < 4; ++row)
          {
            const int x = row % 2;
            const int v = row / 2;
            for (int c = 0; c < 4; ++c)
            {
              a[row][c] = along_x[x][c % 2] * speed[v][c / 2];
              if (v == c / 2)
                a[row][c] += absorption[x][c % 2];
              if (x == c % 2)
                a[row][c] += along_v[v][c / 2];
            }
            b[row] = history_weight * old[start + row] + emission[x] * maxwellian[v] +
                     along_x[x][0] * (speed[v][0] * edge[j].mean + speed[v][1] * edge[j].slope) +
                     along_v[v][0] * trace[x];
          }
          eliminate(a, b);
          for (int c = 0; c < 4; ++c)
            f[start + c] = b[c];
          edge[j] = {b[0] + s * b[1], b[2] + s * b[3]};
          trace[0] = b[0] + u * b[2];
          trace[1] = b[1] + u * b[3];
          sum += Linear{b[0], b[1]};
        }
        density[i] += dv * sum;
      }
    return density;
  }

  void multiply_and_add(const std::size_t count)
  {
#if defined(__AVX512F__)
    constexpr std::size_t width = 8;
#else
    constexpr std::size_t width = 4;
#endif
    using Pack = double __attribute__((vector_size(width * sizeof(double))));
    constexpr std::size_t n_chains = 12; // enough to hide the latency
    const volatile double seed = 0.5;
    const Pack factor = Pack{} + seed;
    Pack chains[n_chains];
    for (Pack &chain : chains)
      chain = Pack{} + seed;
    for (std::size_t done = 0; done < count; done += n_chains * width)
      for (Pack &chain : chains)
        chain = chain * factor + factor;
    [[maybe_unused]] volatile Pack sink;
    for (const Pack &chain : chains)
      sink = chain;
  }
}
