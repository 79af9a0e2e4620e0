#include "linear_algebra/nested_dissection.h"

#include "base/parallel.h"
#include "linear_algebra/interface_system.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <numeric>
#include <optional>

namespace boltzsweep
{
  namespace
  {
    using Eigen::Index;
    using Eigen::VectorXd;
    using Variable = NestedDissection::Variable;
    using Variables = std::vector<Variable>;

    // The rows or the columns of a box, split by what a merger does with them. Each pair holds the
    // index in the box and that in the merger.
    struct Split
    {
      std::vector<std::array<int, 2>> eliminated, kept;
    };

    // Fluxes come before potentials, which suits the pivoting.
    bool precedes(const Variable &a, const Variable &b)
    {
      return a.number < b.number;
    }

    int index_in(const Variables &sorted, const Variable &variable)
    {
      const auto place = std::lower_bound(sorted.begin(), sorted.end(), variable, precedes);
      return place != sorted.end() && place->number == variable.number ? int(place - sorted.begin())
                                                                       : -1;
    }

    void sort_and_merge(Variables &variables)
    {
      std::sort(variables.begin(), variables.end(), precedes);
      variables.erase(std::unique(variables.begin(), variables.end(),
                                  [](const Variable &a, const Variable &b)
                                  { return a.number == b.number; }),
                      variables.end());
    }
  }

  // A cell, or the merger of one or two of these nodes.
  class NestedDissection::Node
  {
  public:
    // A box's variables that are not yet eliminated. `uses` counts those within the box.
    struct Outside
    {
      Variables rows, columns;
      std::vector<std::pair<Variable, unsigned int>> uses;
    };

    struct Tasks
    {
      std::function<ByRows(std::size_t)> matrix_of;
      std::function<VectorXd(std::size_t)> load_of;
      std::function<void(std::size_t, const VectorXd &)> take_solution;
    };

    // The tree of the cells with these numbers.
    Node(const std::vector<Cell> &all, std::size_t *first, std::size_t *end) : n_cells(end - first)
    {
      if (n_cells == 1)
      {
        cell = *first;
        outside = {all[*first].rows, all[*first].columns, {}};
        for (const Variables *list : {&outside.rows, &outside.columns})
          for (const Variable &variable : *list)
            outside.uses.emplace_back(variable, 1);
        return;
      }
      const auto range_along = [&](const unsigned int axis)
      {
        const auto [low, high] =
            std::minmax_element(first, end,
                                [&](const std::size_t a, const std::size_t b)
                                { return all[a].position[axis] < all[b].position[axis]; });
        return std::pair{all[*low].position[axis],
                         all[*high].position[axis] - all[*low].position[axis] + 1};
      };
      const std::array ranges = {range_along(0), range_along(1)};
      const unsigned int axis = ranges[0].second >= ranges[1].second ? 0 : 1;
      std::size_t *middle = std::partition(
          first, end,
          [&](const std::size_t k)
          { return all[k].position[axis] < ranges[axis].first + ranges[axis].second / 2; });
      children.resize(2);
      for_children(
          [&](Child &child)
          {
            child.node = &child == children.data() ? std::make_unique<Node>(all, first, middle)
                                                   : std::make_unique<Node>(all, middle, end);
          });
      merge();
    }

    // A merger of one node eliminates what a cell has with itself, as at a mirror.
    explicit Node(std::unique_ptr<Node> only)
    {
      children.emplace_back().node = std::move(only);
      merge();
    }

    const Outside &remaining() const { return outside; }

    // The box's matrix after the elimination, which may be padded.
    ByRows factorize(const Tasks &tasks)
    {
      if (cell)
        return tasks.matrix_of(*cell);

      std::array<ByRows, 2> matrices;
      for_children([&](Child &child)
                   { matrices[&child - children.data()] = child.node->factorize(tasks); });
      inverse = padded_zeros(n_eliminated, n_eliminated);
      for (Index k = 0; k < n_with_unit_diagonal; ++k)
        inverse(k, k) = 1;
      ByRows remainder = ByRows::Zero(n_rows, n_columns);
      for (std::size_t k = 0; k < children.size(); ++k)
        take_blocks(std::exchange(matrices[k], {}), children[k], remainder);
      invert_by_blocks(inverse);

      // The eliminated variables for each of the others.
      ByRows response = padded_zeros(n_eliminated, n_columns);
      for (const Child &child : children)
      {
        ByRows left(n_eliminated, child.rows.eliminated.size());
        for (Index i = 0; i < left.rows(); ++i)
          for (Index k = 0; k < left.cols(); ++k)
            left(i, k) = inverse(i, child.rows.eliminated[k][1]);
        const ByRows part = product(left, child.into);
        for (Index i = 0; i < n_eliminated; ++i)
          for (std::size_t k = 0; k < child.columns.kept.size(); ++k)
            response(i, child.columns.kept[k][1]) += part(i, Index(k));
      }
      for (const Child &child : children)
      {
        const ByRows part =
            product(child.out_of, response,
                    [&child](const std::size_t k) { return child.columns.eliminated[k][1]; });
        for (Index i = 0; i < part.rows(); ++i)
          remainder.row(child.rows.kept[i][1]) -= part.row(i).head(n_columns);
      }
      return remainder;
    }

    // The box's right side after the elimination.
    VectorXd reduce(const Tasks &tasks)
    {
      if (cell)
        return tasks.load_of(*cell);

      std::array<VectorXd, 2> loads;
      for_children([&](Child &child)
                   { loads[&child - children.data()] = child.node->reduce(tasks); });
      load.setZero(n_eliminated);
      VectorXd remainder = VectorXd::Zero(n_rows);
      for (std::size_t k = 0; k < children.size(); ++k)
      {
        for (const auto &[own, merged] : children[k].rows.eliminated)
          load[merged] += loads[k][own];
        for (const auto &[own, merged] : children[k].rows.kept)
          remainder[merged] += loads[k][own];
      }
      const VectorXd eliminated = times(inverse, load);
      for (const Child &child : children)
      {
        const VectorXd part = times(child.out_of, gathered(eliminated, child.columns.eliminated));
        for (Index i = 0; i < part.size(); ++i)
          remainder[child.rows.kept[i][1]] -= part[i];
      }
      return remainder;
    }

    // Hand the solution down, given that for the box's columns.
    void distribute(const Tasks &tasks, const VectorXd &solution)
    {
      if (cell)
        return tasks.take_solution(*cell, solution);

      for (const Child &child : children)
      {
        const VectorXd part = times(child.into, gathered(solution, child.columns.kept));
        for (Index i = 0; i < part.size(); ++i)
          load[child.rows.eliminated[i][1]] -= part[i];
      }
      const VectorXd eliminated = times(inverse, load);
      for_children(
          [&](Child &child)
          {
            VectorXd values(child.columns.kept.size() + child.columns.eliminated.size());
            for (const auto &[own, merged] : child.columns.eliminated)
              values[own] = eliminated[merged];
            for (const auto &[own, merged] : child.columns.kept)
              values[own] = solution[merged];
            child.node->distribute(tasks, values);
          });
    }

  private:
    struct Child
    {
      std::unique_ptr<Node> node;
      Split rows, columns;
      ByRows into;   // its eliminated rows, in its kept columns; padded
      ByRows out_of; // its kept rows, in its eliminated columns
    };

    static VectorXd gathered(const VectorXd &values, const std::vector<std::array<int, 2>> &indices)
    {
      VectorXd some(indices.size());
      for (Index k = 0; k < some.size(); ++k)
        some[k] = values[indices[k][1]];
      return some;
    }

    template <typename Work>
    void for_children(const Work &work)
    {
      constexpr std::size_t worth_a_thread = 128;
      if (n_cells < worth_a_thread)
        return void(std::for_each(children.begin(), children.end(), work));
      for_ranges(children.size(), 1,
                 [&](const std::size_t first, const std::size_t end)
                 { std::for_each(children.begin() + first, children.begin() + end, work); });
    }

    void merge()
    {
      std::vector<std::pair<Variable, unsigned int>> uses;
      for (const Child &child : children)
        uses.insert(uses.end(), child.node->outside.uses.begin(), child.node->outside.uses.end());
      std::sort(uses.begin(), uses.end(),
                [](const auto &a, const auto &b) { return precedes(a.first, b.first); });
      Variables eliminated;
      for (std::size_t k = 0; k < uses.size(); ++k)
        if (const auto &[variable, n] = uses[k];
            k + 1 < uses.size() && uses[k + 1].first.number == variable.number)
          uses[k + 1].second += n;
        else if (n == variable.n_uses)
          eliminated.push_back(variable);
        else
          outside.uses.push_back(uses[k]);
      n_eliminated = Index(eliminated.size());
      const auto has_unit_diagonal = [](const Variable &variable)
      { return variable.has_unit_diagonal; };
      Assert(std::is_partitioned(eliminated.begin(), eliminated.end(), has_unit_diagonal),
             dealii::ExcMessage("Variables with a unit diagonal must have the lower numbers."));
      n_with_unit_diagonal = std::count_if(eliminated.begin(), eliminated.end(), has_unit_diagonal);

      split(&Outside::rows, &Child::rows, eliminated);
      split(&Outside::columns, &Child::columns, eliminated);
      n_rows = Index(outside.rows.size());
      n_columns = Index(outside.columns.size());
      for (Child &child : children)
        child.node->outside = {};
    }

    void split(Variables Outside::*list, Split Child::*indices, const Variables &eliminated)
    {
      Variables &kept = outside.*list;
      for (const Child &child : children)
        for (const Variable &variable : child.node->outside.*list)
          if (index_in(eliminated, variable) < 0)
            kept.push_back(variable);
      sort_and_merge(kept);
      for (Child &child : children)
        for (int k = 0; k < int((child.node->outside.*list).size()); ++k)
        {
          const Variable &variable = (child.node->outside.*list)[k];
          if (const int index = index_in(eliminated, variable); index >= 0)
            (child.*indices).eliminated.push_back({k, index});
          else
            (child.*indices).kept.push_back({k, index_in(kept, variable)});
        }
    }

    void take_blocks(const ByRows &matrix, Child &child, ByRows &remainder)
    {
      const auto &[eliminated_columns, kept_columns] = child.columns;
      child.into = padded_zeros(child.rows.eliminated.size(), kept_columns.size());
      child.out_of.resize(Index(child.rows.kept.size()), Index(eliminated_columns.size()));
      const auto copy = [](const double *row, const auto &columns, double *packed)
      {
        for (const auto &[own, merged] : columns)
          *packed++ = row[own];
      };
      const auto add = [](const double *row, const auto &columns, double *sums)
      {
        for (const auto &[own, merged] : columns)
          sums[merged] += row[own];
      };
      for (Index i = 0; i < child.into.rows(); ++i)
      {
        const auto &[own, merged] = child.rows.eliminated[i];
        add(matrix.row(own).data(), eliminated_columns, inverse.row(merged).data());
        copy(matrix.row(own).data(), kept_columns, child.into.row(i).data());
      }
      for (Index i = 0; i < child.out_of.rows(); ++i)
      {
        const auto &[own, merged] = child.rows.kept[i];
        add(matrix.row(own).data(), kept_columns, remainder.row(merged).data());
        copy(matrix.row(own).data(), eliminated_columns, child.out_of.row(i).data());
      }
    }

    std::optional<std::size_t> cell;
    std::vector<Child> children;
    std::size_t n_cells = 0;
    Outside outside; // kept only until the node is merged

    Index n_eliminated = 0, n_with_unit_diagonal = 0, n_rows = 0, n_columns = 0;
    ByRows inverse; // among the eliminated variables
    VectorXd load;  // of those, from reduce() to distribute()
  };

  NestedDissection::NestedDissection(const std::vector<Cell> &cells, const Communicator &ranks)
  {
    std::vector<std::size_t> numbers(cells.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    if (!cells.empty())
      root = std::make_unique<Node>(cells, numbers.data(), numbers.data() + numbers.size());
    if (cells.size() == 1)
      root = std::make_unique<Node>(std::move(root));

    const Node::Outside on_cuts = root ? root->remaining() : Node::Outside();
    Assert(ranks.size() > 1 || on_cuts.uses.empty(),
           dealii::ExcMessage("A variable's uses are miscounted."));
    if (ranks.any(!on_cuts.uses.empty()))
      cuts = std::make_unique<InterfaceSystem>(ranks, on_cuts.rows, on_cuts.columns);
  }

  NestedDissection::~NestedDissection() = default;

  void NestedDissection::factorize(const std::function<ByRows(std::size_t)> &matrix_of)
  {
    const ByRows remainder = root ? root->factorize({matrix_of, nullptr, nullptr}) : ByRows();
    if (cuts)
      cuts->factorize(remainder);
  }

  void
  NestedDissection::solve(const std::function<VectorXd(std::size_t)> &load_of,
                          const std::function<void(std::size_t, const VectorXd &)> &take_solution)
  {
    const Node::Tasks tasks = {nullptr, load_of, take_solution};
    VectorXd values = root ? root->reduce(tasks) : VectorXd();
    if (cuts)
      values = cuts->solve(values);
    if (root)
      root->distribute(tasks, values);
  }
}
