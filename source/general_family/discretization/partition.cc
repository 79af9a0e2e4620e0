#include "general_family/discretization/partition.h"

#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi.h>

#include <algorithm>
#include <limits>

namespace boltzsweep::general
{
  // Of the grids that use most processes, the one with the shortest cuts.
  template <int dim>
  Partition<dim>::Partition(const Position &n_cells, const unsigned int n_ranks) : n_cells(n_cells)
  {
    n_boxes.fill(1);
    constexpr unsigned int none = std::numeric_limits<unsigned int>::max();
    unsigned int shortest = none;
    for (unsigned int n_used = n_ranks; dim > 1 && shortest == none; --n_used)
      for (unsigned int across = 1; across <= n_used; ++across)
        if (const unsigned int along = n_used / across,
            length = (along - 1) * n_cells.back() + (across - 1) * n_cells[0];
            along * across == n_used && along <= n_cells[0] && across <= n_cells.back() &&
            length < shortest)
        {
          shortest = length;
          n_boxes.back() = across;
          n_boxes[0] = along;
        }

    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      cuts[axis] = {0};
      for (unsigned int box = 0; box < n_boxes[axis]; ++box)
        cuts[axis].push_back(cuts[axis].back() +
                             dealii::Utilities::create_evenly_distributed_partitioning(
                                 box, n_boxes[axis], n_cells[axis])
                                 .n_elements());
    }
  }

  template <int dim>
  auto Partition<dim>::place_of(const unsigned int rank) const -> Position
  {
    Position place = {};
    place.back() = rank / n_boxes[0];
    place[0] = rank % n_boxes[0];
    return place;
  }

  template <int dim>
  unsigned int Partition<dim>::rank_at(const Position &place) const
  {
    return Box<dim>{{}, n_boxes}.index_of(place);
  }

  template <int dim>
  Box<dim> Partition<dim>::box_of(const unsigned int rank) const
  {
    Box<dim> box = {};
    const Position place = place_of(rank);
    for (unsigned int axis = 0; axis < dim && rank < Box<dim>{{}, n_boxes}.size(); ++axis)
    {
      box.first[axis] = cuts[axis][place[axis]];
      box.end[axis] = cuts[axis][place[axis] + 1];
    }
    return box;
  }

  template <int dim>
  unsigned int Partition<dim>::owner_of(const Position &cell) const
  {
    Position place = {};
    for (unsigned int axis = 0; axis < dim; ++axis)
      place[axis] = std::upper_bound(cuts[axis].begin(), cuts[axis].end(), cell[axis]) -
                    cuts[axis].begin() - 1;
    return rank_at(place);
  }

  template class Partition<1>;
  template class Partition<2>;
}
