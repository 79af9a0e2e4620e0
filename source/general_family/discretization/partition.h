#pragma once

#include <array>
#include <vector>

namespace boltzsweep::general
{
  // The cells from `first` up to `end`, along each axis.
  template <int dim>
  struct Box
  {
    std::array<unsigned int, dim> first, end;

    unsigned int extent(const unsigned int axis) const { return end[axis] - first[axis]; }

    unsigned int size() const { return extent(0) * (dim > 1 ? extent(dim - 1) : 1); }

    bool contains(const std::array<unsigned int, dim> &position) const
    {
      for (unsigned int axis = 0; axis < dim; ++axis)
        if (position[axis] < first[axis] || position[axis] >= end[axis])
          return false;
      return true;
    }

    // The number of a cell within the box, counted along the first axis first.
    unsigned int index_of(const std::array<unsigned int, dim> &position) const
    {
      return position[0] - first[0] +
             (dim > 1 ? (position[dim - 1] - first[dim - 1]) * extent(0) : 0);
    }
  };

  // The grid of boxes, one for each process, that are the subdomains of a SpaceMesh. A sweep can
  // pass through such a grid as a front, which it could not through the parts of a graph
  // partitioner. If the mesh is too small, the last processes get empty boxes.
  template <int dim>
  class Partition
  {
  public:
    using Position = std::array<unsigned int, dim>;

    Partition() = default;
    Partition(const Position &n_cells, unsigned int n_ranks);

    // Where a process stands in the grid, and back.
    Position place_of(unsigned int rank) const;
    unsigned int rank_at(const Position &place) const;

    Box<dim> box_of(unsigned int rank) const;

    unsigned int owner_of(const Position &cell) const;

    Position n_cells = {};
    Position n_boxes = {};

  private:
    std::array<std::vector<unsigned int>, dim> cuts; // where the boxes begin, and the last ends
  };
}
