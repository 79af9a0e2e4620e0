#include <boltzsweep/paper_family/moments.h>

#include <boltzsweep/paper_family/projection.h>

namespace boltzsweep
{
  Profile speed_power(const Mesh &mesh, const unsigned int order)
  {
    if (order == 0)
      return Profile(mesh.n_v(), {1, 0});
    return project_in_v(mesh, [order](const double v) { return std::pow(std::abs(v), order); });
  }

  double half_integral(const Mesh &mesh, const unsigned int half, const Profile &f,
                       const Profile &g)
  {
    const unsigned int first = half == 0 ? mesh.n_v() / 2 : 0;
    double sum = 0;
    for (unsigned int j = first; j < first + mesh.n_v() / 2; ++j)
      sum += f[j].mean * g[j].mean + (1. / 3) * f[j].slope * g[j].slope;
    return sum * mesh.dv();
  }

  std::array<HalfProfiles, 2> speed_moments(const Mesh &mesh, const Distribution &f,
                                            const unsigned int order)
  {
    std::array<HalfProfiles, 2> moments;
    f.integrate({VelocityTable(f.layout(), speed_power(mesh, order)),
                 VelocityTable(f.layout(), speed_power(mesh, order + 1))},
                moments);
    return moments;
  }

  Profile density_of(const Mesh &mesh, const Distribution &f)
  {
    HalfProfiles halves = speed_moments(mesh, f, 0)[0];
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      halves[0][i] += halves[1][i];
    return halves[0];
  }

  Linear value_at_rest(const Distribution &f, const unsigned int half, const unsigned int i)
  {
    return f.cell(i, f.layout().row(half, 0)).at(-direction_of(half));
  }

  Linear value_at_largest_speed(const Distribution &f, const unsigned int half,
                                const unsigned int i)
  {
    return f.cell(i, f.layout().row(half, f.layout().n_speeds - 1)).at(direction_of(half));
  }

  Profile outflow_of(const Distribution &f)
  {
    const Layout &layout = f.layout();
    Profile outflow(std::size_t(2) * layout.n_speeds);
    for (unsigned int j = 0; j < outflow.size(); ++j)
    {
      const bool forward = j >= layout.n_speeds;
      const Bilinear cell = f.cell(forward ? layout.n_columns - 1 : 0, j);
      const double xi = forward ? 1 : -1;
      outflow[j] = {cell.level.at(xi), cell.tilt.at(xi)};
    }
    return outflow;
  }

  void face_fluxes(const HalfProfiles &flux, const std::array<double, 2> &entering, Vector &faces)
  {
    const std::size_t n = flux[0].size();
    faces.resize(n + 1);
    for (std::size_t i = 0; i <= n; ++i)
      faces[i] = (i == 0 ? entering[0] : flux[0][i - 1].at(1)) -
                 (i == n ? entering[1] : flux[1][i].at(-1));
  }

  double l2_norm_squared(const Mesh &mesh, const Distribution &f)
  {
    Vector columns;
    f.column_norms_squared(columns);
    double sum = 0;
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      sum += mesh.width(i) * columns[i];
    return sum;
  }

  double l2_norm(const Mesh &mesh, const Vector &cell_values)
  {
    double sum = 0;
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      sum += mesh.width(i) * cell_values[i] * cell_values[i];
    return std::sqrt(sum);
  }
}
