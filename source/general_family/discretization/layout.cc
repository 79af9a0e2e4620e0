#include "general_family/discretization/layout.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace boltzsweep::general
{
  Layout::Layout(Communicator ranks, Share cells, Share contact_faces, Share wall_faces,
                 const Counts &counts)
      : ranks(std::move(ranks)),
        cells(std::move(cells)),
        contact_faces(std::move(contact_faces)),
        wall_faces(std::move(wall_faces)),
        list{{{"density", &Layout::cells, counts.n_corners},
              {"excess", &Layout::cells, counts.n_corners * counts.n_groups},
              {"potential", nullptr, counts.n_vertices},
              {"drift", &Layout::contact_faces, 1},
              {"trace_sums", &Layout::cells, counts.n_trace_sums},
              {"outflow_sums", &Layout::wall_faces, counts.n_outflow_sums},
              {"traces", &Layout::cells, counts.n_traces},
              {"outflow", &Layout::wall_faces, counts.n_outflow}}}
  {
    for (std::size_t k = 0; k < n_parts; ++k)
      starts[k + 1] =
          starts[k] +
          list[k].per_item * (list[k].share != nullptr ? (this->*list[k].share).numbers.size() : 1);
  }

  void Layout::exchange_unknowns(Archive &archive, const std::string &group, Vector &unknowns) const
  {
    unknowns.resize(size());
    for (std::size_t k = 0; k < n_parts; ++k)
      if (const auto &[name, share, per_item] = list[k]; share != nullptr)
        exchange(archive, group + '/' + name, this->*share, per_item, unknowns.data() + starts[k]);
      else
        archive.exchange(group + '/' + name, unknowns.data() + starts[k], per_item);
  }

  void Layout::exchange_by_cell(Archive &archive, const std::string &name, Vector &values,
                                const std::size_t per_cell) const
  {
    values.resize(per_cell * cells.numbers.size());
    exchange(archive, name, cells, per_cell, values.data());
  }

  // The array passes through each process in pieces, so that none holds all of it.
  void Layout::exchange(Archive &archive, const std::string &name, const Share &share,
                        const std::size_t per_item, double *values) const
  {
    constexpr std::size_t most_values = 1 << 21;
    if (per_item == 0)
      return;
    const std::size_t per_piece = std::max<std::size_t>(most_values / per_item, 1);
    Vector piece;
    for (std::size_t first = 0; first < share.n_in_all; first += per_piece)
    {
      const std::size_t n_items = std::min(per_piece, share.n_in_all - first);
      const auto for_own_items = [&](const auto &copy)
      {
        for (std::size_t k = 0; k < share.numbers.size(); ++k)
          if (share.numbers[k] >= first && share.numbers[k] < first + n_items)
            copy(values + k * per_item, &piece[(share.numbers[k] - first) * per_item]);
      };
      piece.assign(n_items * per_item, 0);
      for_own_items([&](const double *own, double *shared) { std::copy_n(own, per_item, shared); });
      if (!archive.may_restore())
        ranks.sum(piece.data(), piece.size());
      archive.exchange(first == 0 ? name : name + '-' + std::to_string(first / per_piece),
                       piece.data(), piece.size());
      if (archive.may_restore())
        for_own_items([&](double *own, const double *shared)
                      { std::copy_n(shared, per_item, own); });
    }
  }
}
