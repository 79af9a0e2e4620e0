#include <boltzsweep/driver/refinement.h>

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  std::vector<Assignment> refined(const Configuration &base, const double level)
  {
    if (!base.mesh.n_x || !base.mesh.n_v || !base.mesh.x_nodes.empty())
      throw InputError(base.parameters.explain(
          {"Refinement/Levels", "it needs Mesh/X cells and Mesh/V cells, and no Mesh/X nodes"},
          ""));
    if (base.is_plane() && (!base.mesh.n_y || !base.mesh.y_nodes.empty()))
      throw InputError(base.parameters.explain(
          {"Refinement/Levels", "it needs Mesh/Y cells, and no Mesh/Y nodes"}, ""));
    const std::string origin = "Refinement/Levels";
    const double factor = std::exp2(level);
    std::vector<Assignment> changes = {
        {"Time/Step", exact_text(base.time.first_step() / factor), origin, {}},
        {"Time/Scheme", base.time.scheme, origin, {}}}; // a step would change its default
    // Automatic steps shrink with the square root of their tolerance.
    if (const auto tolerance = base.time.resolved().tolerance;
        tolerance && base.time.is_automatic())
      changes.push_back({"Time/Tolerance", exact_text(*tolerance / (factor * factor)), origin, {}});
    std::vector<std::string> counts = {"Mesh/X cells", "Mesh/V cells"};
    if (base.is_plane())
      counts.emplace_back("Mesh/Y cells");
    for (const std::string &key : counts)
      changes.push_back({key, base.parameters.value(key) + "*" + exact_text(factor), origin, {}});
    return changes;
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
