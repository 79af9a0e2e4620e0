#pragma once

#include <boltzsweep/base/archive.h>
#include <boltzsweep/base/communicator.h>

#include <array>

namespace boltzsweep::general
{
  // The few values from which one sweep rebuilds f; the iteration runs on these. They lie end to
  // end in one vector, and this points to its parts. A place is a corner of a cell, numbered by
  // cells and within each by corners.
  template <typename Number>
  struct Parts
  {
    Number *density;   // at each place
    Number *excess;    // at each place, the γ of Collisions
    Number *potential; // at each vertex, in kT/q
    Number *response;  // at each contact face, the unknown of its Injection

    // The last two parts are by far the largest, so the iteration measures only these integrals.
    Number *trace_sums, *outflow_sums;

    Number *traces;  // at each place, f where the force carries it across zero momentum
    Number *outflow; // at each wall face: f that leaves, by quadrant, corner and momentum point
  };

  // The cells or faces of a process, by their numbers among those of all processes.
  struct Share
  {
    std::vector<std::size_t> numbers;
    std::size_t n_in_all = 0;
  };

  // Where the Parts lie in a process's vector of unknowns, and how they are stored in a file.
  class Layout
  {
  public:
    // How many values the parts have for each cell or face.
    struct Counts
    {
      std::size_t n_corners, n_groups, n_vertices;
      std::size_t n_trace_sums, n_traces;    // of a cell
      std::size_t n_outflow_sums, n_outflow; // of a wall face
    };

    Layout(Communicator ranks, Share cells, Share contact_faces, Share wall_faces,
           const Counts &counts);

    std::size_t size() const { return starts.back(); }

    std::size_t n_vertices() const { return list[2].per_item; }

    // The length of the parts that are measured, which come first.
    std::size_t n_measured() const { return starts[n_parts - 2]; }

    Parts<double> parts(Vector &unknowns) const { return parts_at(unknowns.data()); }
    Parts<const double> parts(const Vector &unknowns) const { return parts_at(unknowns.data()); }

    // Save or restore `unknowns`, or values of which each cell has equally many. A file that some
    // number of processes wrote can be read by any other.
    void exchange_unknowns(Archive &archive, const std::string &group, Vector &unknowns) const;
    void exchange_by_cell(Archive &archive, const std::string &name, Vector &values,
                          std::size_t per_cell) const;

  private:
    static constexpr std::size_t n_parts = 8;

    struct Part
    {
      const char *name;
      const Share Layout::*share; // null if every process has all of it
      std::size_t per_item;
    };

    template <typename Number>
    Parts<Number> parts_at(Number *first) const
    {
      return {first + starts[0], first + starts[1], first + starts[2], first + starts[3],
              first + starts[4], first + starts[5], first + starts[6], first + starts[7]};
    }

    void exchange(Archive &archive, const std::string &name, const Share &share,
                  std::size_t per_item, double *values) const;

    Communicator ranks;
    Share cells, contact_faces, wall_faces;
    std::array<Part, n_parts> list;
    std::array<std::size_t, n_parts + 1> starts = {};
  };
}
