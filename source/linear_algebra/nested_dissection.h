#pragma once

#include "linear_algebra/dense_matrix.h"

#include <boltzsweep/base/communicator.h>

#include <array>
#include <functional>
#include <memory>

namespace boltzsweep
{
  class InterfaceSystem;

  // Solves a linear system that is the sum of dense matrices, one for each cell of a Cartesian
  // mesh.
  //
  // Neighbouring boxes of cells are merged in pairs, and each merger eliminates the variables that
  // no other box has. A cell's rows and columns are different variables: what flies out, and what
  // flies in. That halves each side of the merged matrices, against a sparse solver that makes the
  // pattern symmetric. Threads take branches of the tree. Each process merges its own cells, and
  // leaves the variables that it shares with others to an InterfaceSystem.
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

    // `cells` are this process's, and may be none.
    NestedDissection(const std::vector<Cell> &cells, const Communicator &ranks);
    ~NestedDissection();

    // Each of these calls its functions once for each cell, from several threads.
    void factorize(const std::function<ByRows(std::size_t cell)> &matrix_of);
    void solve(
        const std::function<Eigen::VectorXd(std::size_t cell)> &load_of,
        const std::function<void(std::size_t cell, const Eigen::VectorXd &columns)> &take_solution);

  private:
    class Node;

    std::unique_ptr<Node> root;            // null if this process has no cells
    std::unique_ptr<InterfaceSystem> cuts; // null if one process has them all
  };
}
