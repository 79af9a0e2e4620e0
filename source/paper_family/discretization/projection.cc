#include <boltzsweep/paper_family/projection.h>

#include <boltzsweep/base/exceptions.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    Linear share_of(const QuadraturePoint &point, const double value)
    {
      return point.weight * value * Linear{1, 3 * point.position};
    }
  }

  std::vector<CellCoefficient> project_coefficient(const Mesh &mesh, const Function &function,
                                                   const double time)
  {
    std::vector<CellCoefficient> coefficients(mesh.n_x());
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
    {
      const double centre = function(mesh.x(i), 0, time);
      CellCoefficient &c = coefficients[i];
      c = {centre, 0, centre};
      for (const auto &[xi, weight] : {gauss_rule.front(), gauss_rule.back()})
      {
        const double excess = weight * (function(mesh.x(i, xi), 0, time) - centre);
        c = {c.mean + excess, c.first + excess * xi, c.slope_mean + 3 * excess * xi * xi};
      }
    }
    return coefficients;
  }

  Profile project_in_x(const Mesh &mesh, const Function &function, const double time)
  {
    Profile profile;
    for (const CellCoefficient &coefficient : project_coefficient(mesh, function, time))
      profile.push_back(coefficient * Linear{1, 0});
    return profile;
  }

  Profile project_in_v(const Mesh &mesh, const std::function<double(double)> &function)
  {
    Profile profile(mesh.n_v());
    for (unsigned int j = 0; j < mesh.n_v(); ++j)
      for (const QuadraturePoint &point : gauss_rule)
        profile[j] += share_of(point, function(mesh.v(j, point.position)));
    return profile;
  }

  Profile project_maxwellian(const Mesh &mesh, const double thermal_velocity)
  {
    // Pieces of a cell keep the rule accurate where the mesh does not resolve the Maxwellian.
    const auto n_pieces =
        static_cast<unsigned int>(std::clamp(8 * mesh.dv() / thermal_velocity, 1., 1e4));
    Profile maxwellian(mesh.n_v());
    double integral = 0;
    for (unsigned int j = mesh.n_v(); j-- > mesh.n_v() / 2;)
    {
      for (unsigned int piece = 0; piece < n_pieces; ++piece)
        for (const auto &[position, weight] : gauss_rule)
        {
          const double eta = (2 * piece + 1 + position) / n_pieces - 1;
          const double u = mesh.v(j, eta) / thermal_velocity;
          if (u < 37) // beyond, the value is denormal
            maxwellian[j] += share_of({eta, weight}, std::exp(-0.5 * u * u));
        }
      maxwellian[mesh.n_v() - 1 - j] = maxwellian[j].oriented(-1);
      integral += 2 * mesh.dv() * maxwellian[j].mean;
    }
    if (!(integral > 0))
      throw InputError("Mesh/V max", "the velocity cells are far too large for the Maxwellian");
    for (Linear &value : maxwellian)
      value = (1 / integral) * value;
    return maxwellian;
  }

  void add_projection(const Mesh &mesh, const Function &function, const double time,
                      Distribution &f)
  {
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      for (unsigned int j = 0; j < mesh.n_v(); ++j)
      {
        Bilinear cell;
        for (const auto &[eta, weight] : gauss_rule)
        {
          Linear line;
          for (const QuadraturePoint &point : gauss_rule)
            line += share_of(point, function(mesh.x(i, point.position), mesh.v(j, eta), time));
          cell.level += weight * line;
          cell.tilt += 3 * weight * eta * line;
        }
        f.add_to_cell(i, j, cell);
      }
  }

  void add_product(const Profile &in_x, const Profile &in_v, Distribution &f)
  {
    const VelocityTable table(f.layout(), in_v);
    const HalfProfiles both = {in_x, in_x};
    const HalfProfiles zero = {Profile(in_x.size()), Profile(in_x.size())};
    f.add_products({both, zero}, {table, table});
  }
}
