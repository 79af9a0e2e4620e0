#include <boltzsweep/driver/refinement.h>

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/discretization/norms.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    unsigned int column_at(const Mesh &mesh, const double x)
    {
      const auto first = mesh.nodes().begin() + 1;
      return std::upper_bound(first, mesh.nodes().end() - 1, x) - first;
    }
  }

  std::vector<Assignment> refined(const Configuration &base, const double level)
  {
    if (!base.mesh.n_x || !base.mesh.n_v || !base.mesh.x_nodes.empty())
      throw InputError(base.parameters.explain(
          {"Refinement/Levels", "it needs Mesh/X cells and Mesh/V cells, and no Mesh/X nodes"},
          ""));
    const std::string origin = "Refinement/Levels";
    const double factor = std::exp2(level);
    std::vector<Assignment> changes = {
        {"Time/Step", exact_text(base.time.first_step() / factor), origin, {}}};
    changes.push_back({"Time/Scheme", base.time.scheme, origin, {}}); // which a step would change
    for (const char *key : {"Mesh/X cells", "Mesh/V cells"})
      changes.push_back({key, base.parameters.value(key) + "*" + exact_text(factor), origin, {}});
    return changes;
  }

  Record errors_against(const Simulation &run, const Simulation &finer)
  {
    // f is compared on the finer mesh, where both are smooth in each cell.
    const Mesh &mesh = run.mesh();
    const auto distribution = [&](const double x, const double v, double /*t*/)
    {
      const unsigned int i = column_at(mesh, x);
      const auto j = static_cast<unsigned int>((v + mesh.v_max()) / mesh.dv());
      return run.state()
          .f.cell(i, j)
          .at(2 * (v - mesh.v(j)) / mesh.dv())
          .at(2 * (x - mesh.x(i)) / mesh.width(i));
    };
    // The field is of second order at the finer midpoints, and on the line between two of them.
    const auto field = [&](const double x, double /*v*/, double /*t*/)
    {
      const Mesh &fine = finer.mesh();
      const unsigned int i = column_at(fine, x);
      const unsigned int other =
          x < fine.x(i) ? std::max(i, 1U) - 1 : std::min(i + 1, fine.n_x() - 1);
      const Vector &values = finer.state().unknowns.field;
      return other == i ? values[i]
                        : values[i] + (values[other] - values[i]) * (x - fine.x(i)) /
                                          (fine.x(other) - fine.x(i));
    };
    const auto constant = Function::Time::independent;
    return {{"distribution_error",
             relative_error(finer.mesh(), finer.state().f, Function(distribution, constant), 0)},
            {"field_error",
             relative_error(mesh, run.state().unknowns.field, Function(field, constant), 0)}};
  }

  void add_rates(const std::vector<double> &levels, std::vector<Record> &rows)
  {
    for (std::size_t k = 1; k < rows.size(); ++k)
      for (const std::string name : {"distribution", "field"})
      {
        const Value coarse = value_of(rows[k - 1], name + "_error");
        const Value fine = value_of(rows[k], name + "_error");
        if (coarse.index() == 0 && fine.index() == 0)
          rows[k].emplace_back(name + "_rate",
                               std::log2(std::get<double>(coarse) / std::get<double>(fine)) /
                                   (levels[k] - levels[k - 1]));
      }
  }
}
