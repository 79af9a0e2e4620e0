// The order in which meshes are tried for a steady state, when solves fail or miss the tolerance.

#include "../tests.h"

#include "adaptivity/mesh_search.h"

using namespace boltzsweep;

namespace
{
  // Its meshes are told apart by their momentum cells, of which each refinement adds one.
  struct CountingFamily : Family
  {
    explicit CountingFamily(const bool is_costly) : is_costly(is_costly) {}

    std::optional<Grid> finer_grid(const Grid &grid, const MeshError &error) const override
    {
      return error.largest() > 0.01 ? std::optional(Grid{{}, 1, grid.n_v + 1}) : std::nullopt;
    }

    bool has_costly_solves() const override { return is_costly; }
    Grid first_grid() const override { return {{}, 1, 1}; }
    double memory_needed(const Grid &) const override { return 0; }
    std::vector<Comparison> comparisons(const Grid &) const override { return {}; }
    std::string describe(const Grid &) const override { return {}; }

    std::unique_ptr<Calculation> calculation(const Grid &, const SolverSettings &,
                                             Purpose) const override
    {
      return nullptr;
    }

    MeshError mesh_error(const Grid &, std::optional<double>, const Answer &,
                         const std::vector<Answer> &) const override
    {
      return {};
    }

    bool is_costly;
  };

  constexpr double fails = HUGE_VAL;

  // The meshes that are tried, if the first, the second and so on leave these errors.
  std::vector<unsigned int> tried(const bool is_costly, const Vector &errors)
  {
    const CountingFamily family(is_costly);
    MeshSearch search;
    std::vector<unsigned int> numbers;
    for (std::optional<Grid> grid = family.first_grid(); grid;
         grid = search.next(family, *grid, {errors.at(grid->n_v - 1)}))
      numbers.push_back(grid->n_v);
    return numbers;
  }
}

int main()
{
  using Numbers = std::vector<unsigned int>;
  for (const bool is_costly : {false, true})
  {
    check(tried(is_costly, {0.1, 0.02, 0.005}) == Numbers{1, 2, 3}, "until the tolerance is met");
    check(tried(is_costly, {fails, 0.005}) == Numbers{1, 2}, "a finer mesh after a failure");
    check(tried(is_costly, Vector(9, fails)) == Numbers{1, 2, 3}, "but only twice");
  }
  passed("refinement");

  check(tried(true, {fails, 0.1, 0.02, fails}) == Numbers{1, 2, 3, 4, 2}, "back, and no further");
  check(tried(false, {0.1, fails, 0.005}) == Numbers{1, 2, 3}, "cheap solves go on");
  passed("the way back");
}
