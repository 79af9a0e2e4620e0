#pragma once

#include "general_family/accelerator/dense_matrix.h"
#include "general_family/discretization/partition.h"

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/base/linear.h>

#include <functional>
#include <memory>

namespace boltzsweep::general
{
  // Solves a linear system that is the sum of dense matrices, one for each cell of a Cartesian
  // mesh.
  //
  // Neighbouring boxes of cells are merged in pairs, and each merger eliminates the variables that
  // no other box has. A cell's rows and columns are different variables: what flies out, and what
  // flies in. That halves each side of the merged matrices, against a sparse solver that makes the
  // pattern symmetric. The boxes of threads and of processes are branches of the same tree.
  class NestedDissection
  {
  public:
    struct Variable
    {
      std::size_t number;
      unsigned int n_uses;    // among the rows and the columns of all cells, in all processes
      bool has_unit_diagonal; // in addition to the cells' matrices
    };

    struct Cell
    {
      std::array<unsigned int, 2> position;
      std::vector<Variable> rows, columns;
    };

    // `cells` are this process's, and `n_boxes` is the grid of the processes that have any.
    NestedDissection(const std::vector<Cell> &cells, const Communicator &ranks,
                     const std::array<unsigned int, 2> &n_boxes);
    ~NestedDissection();

    // Each of these calls its functions once for each cell, from several threads.
    void factorize(const std::function<ByRows(std::size_t cell)> &matrix_of);
    void solve(
        const std::function<Eigen::VectorXd(std::size_t cell)> &load_of,
        const std::function<void(std::size_t cell, const Eigen::VectorXd &columns)> &take_solution);

  private:
    class Node;

    std::unique_ptr<Node> root; // of this process's branch; null if it has no cells
    Communicator ranks;
    unsigned int parent_rank = 0; // which merges that branch with another
  };
}
