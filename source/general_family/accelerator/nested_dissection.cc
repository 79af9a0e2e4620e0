#include "general_family/accelerator/nested_dissection.h"

#include "base/parallel.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <numeric>
#include <optional>

namespace boltzsweep::general
{
  namespace
  {
    using Eigen::Index;
    using Eigen::VectorXd;
    using Variable = NestedDissection::Variable;
    using Variables = std::vector<Variable>;

    constexpr unsigned int tag = 100; // of all messages, which keep their order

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

    template <typename Matrix>
    Vector flattened(const Matrix &matrix)
    {
      return {matrix.data(), matrix.data() + matrix.size()};
    }
  }

  // A cell, another process's branch, or the merger of one or two of these nodes.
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
      const Communicator &ranks;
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

    // The branch that the process `rank` describes with send_outside().
    Node(const Communicator &ranks, const unsigned int rank) : remote_rank(rank)
    {
      const auto receive = [&](const auto &add)
      {
        const Vector numbers = ranks.receive(rank, tag);
        for (std::size_t k = 0; k < numbers.size(); k += 4)
          add({std::size_t(numbers[k]), unsigned(numbers[k + 1]), numbers[k + 2] != 0},
              unsigned(numbers[k + 3]));
      };
      receive([this](const Variable &variable, unsigned int) { outside.rows.push_back(variable); });
      receive([this](const Variable &variable, unsigned int)
              { outside.columns.push_back(variable); });
      receive([this](const Variable &variable, const unsigned int n)
              { outside.uses.emplace_back(variable, n); });
    }

    // `second` may be null.
    Node(std::unique_ptr<Node> first, std::unique_ptr<Node> second)
    {
      for (std::unique_ptr<Node> *node : {&first, &second})
        if (*node)
          children.emplace_back().node = std::move(*node);
      merge();
    }

    void send_outside(const Communicator &ranks, const unsigned int rank) const
    {
      Vector numbers;
      const auto add = [&numbers](const Variable &variable, const unsigned int n)
      {
        numbers.insert(numbers.end(), {double(variable.number), double(variable.n_uses),
                                       double(variable.has_unit_diagonal), double(n)});
      };
      for (const Variables *list : {&outside.rows, &outside.columns})
      {
        for (const Variable &variable : *list)
          add(variable, 0);
        ranks.send(rank, tag, std::exchange(numbers, {}));
      }
      for (const auto &[variable, n] : outside.uses)
        add(variable, n);
      ranks.send(rank, tag, numbers);
    }

    bool is_closed() const { return outside.uses.empty(); }

    // The box's matrix after the elimination, which may be padded.
    ByRows factorize(const Tasks &tasks)
    {
      if (cell)
        return tasks.matrix_of(*cell);
      if (remote_rank)
      {
        const Vector values = tasks.ranks.receive(*remote_rank, tag);
        const auto n = Index(outside.rows.size());
        return ByRows::Map(values.data(), n, n > 0 ? Index(values.size()) / n : 0);
      }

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
      if (remote_rank)
      {
        const Vector values = tasks.ranks.receive(*remote_rank, tag);
        return VectorXd::Map(values.data(), Index(values.size()));
      }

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
      if (remote_rank)
        return tasks.ranks.send(*remote_rank, tag, flattened(solution));

      for (const Child &child : children)
      {
        const VectorXd part = times(child.into, gathered(solution, child.columns.kept));
        for (Index i = 0; i < part.size(); ++i)
          load[child.rows.eliminated[i][1]] -= part[i];
      }
      const VectorXd eliminated = times(inverse, load);
      const auto hand_down = [&](Child &child)
      {
        VectorXd values(child.columns.kept.size() + child.columns.eliminated.size());
        for (const auto &[own, merged] : child.columns.eliminated)
          values[own] = eliminated[merged];
        for (const auto &[own, merged] : child.columns.kept)
          values[own] = solution[merged];
        child.node->distribute(tasks, values);
      };
      if (children.back().node->remote_rank) // it should not have to wait for this process's own
        std::for_each(children.rbegin(), children.rend(), hand_down);
      else
        for_children(hand_down);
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

    // A merger of processes counts no cells, so only its own thread passes messages.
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
        if (!child.node->remote_rank)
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
    std::optional<unsigned int> remote_rank;
    std::vector<Child> children;
    std::size_t n_cells = 0;
    Outside outside; // kept only until the node is merged

    Index n_eliminated = 0, n_with_unit_diagonal = 0, n_rows = 0, n_columns = 0;
    ByRows inverse; // among the eliminated variables
    VectorXd load;  // of those, from reduce() to distribute()
  };

  // The grid of processes is halved like the cells, and the first process of each part merges it.
  NestedDissection::NestedDissection(const std::vector<Cell> &cells, const Communicator &ranks,
                                     const std::array<unsigned int, 2> &n_boxes)
      : ranks(ranks)
  {
    if (cells.empty())
      return;
    const Box<2> grid = {{}, n_boxes};
    const std::array own = {ranks.rank() % n_boxes[0], ranks.rank() / n_boxes[0]};
    std::vector<unsigned int> child_ranks;
    for (Box<2> part = grid; part.size() > 1;)
    {
      const unsigned int axis = part.extent(0) >= part.extent(1) ? 0 : 1;
      Box<2> second = part;
      part.end[axis] = second.first[axis] = part.first[axis] + part.extent(axis) / 2;
      if (own == part.first)
        child_ranks.push_back(grid.index_of(second.first));
      if (own == second.first)
        parent_rank = grid.index_of(part.first);
      if (second.contains(own))
        part = second;
    }

    std::vector<std::size_t> numbers(cells.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    root = std::make_unique<Node>(cells, numbers.data(), numbers.data() + numbers.size());
    for (auto rank = child_ranks.rbegin(); rank != child_ranks.rend(); ++rank)
      root = std::make_unique<Node>(std::move(root), std::make_unique<Node>(ranks, *rank));
    if (ranks.rank() > 0)
      root->send_outside(ranks, parent_rank);
    else if (!root->is_closed()) // a single cell
      root = std::make_unique<Node>(std::move(root), nullptr);
    Assert(ranks.rank() > 0 || root->is_closed(),
           dealii::ExcMessage("A variable's uses are miscounted."));
  }

  NestedDissection::~NestedDissection() = default;

  void NestedDissection::factorize(const std::function<ByRows(std::size_t)> &matrix_of)
  {
    if (!root)
      return;
    const ByRows remainder = root->factorize({matrix_of, nullptr, nullptr, ranks});
    if (ranks.rank() > 0)
      ranks.send(parent_rank, tag, flattened(remainder));
  }

  void
  NestedDissection::solve(const std::function<VectorXd(std::size_t)> &load_of,
                          const std::function<void(std::size_t, const VectorXd &)> &take_solution)
  {
    if (!root)
      return;
    const Node::Tasks tasks = {nullptr, load_of, take_solution, ranks};
    Vector values = flattened(root->reduce(tasks));
    if (ranks.rank() > 0)
    {
      ranks.send(parent_rank, tag, values);
      values = ranks.receive(parent_rank, tag);
    }
    root->distribute(tasks, VectorXd::Map(values.data(), Index(values.size())));
  }
}
