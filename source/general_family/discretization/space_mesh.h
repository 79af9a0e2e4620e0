#pragma once

#include "calculation/setup.h"
#include "general_family/discretization/partition.h"
#include "general_family/discretization/upwind_element.h"

#include <memory>

namespace boltzsweep::general
{
  template <int dim>
  class SharedTriangulation;

  // The multilinear function that is one at a corner of a cell, at these shares of the cell's
  // widths.
  template <std::size_t dim>
  double corner_weight(const unsigned int corner, const std::array<double, dim> &shares)
  {
    double weight = 1;
    for (unsigned int axis = 0; axis < dim; ++axis)
      weight *= (corner >> axis & 1U) == 0 ? 1 - shares[axis] : shares[axis];
    return weight;
  }

  // The device's Cartesian mesh, with the matrices of deal.II's continuous element FE_Q(1) in each
  // cell. The processes share a triangulation, and each holds the cells that it owns there, and all
  // vertices.
  //
  // A discontinuous function has a value at each corner of each cell, as in FE_DGQ(1). Bit k of a
  // corner's number is set if it lies at the cell's upper end along axis k.
  template <int dim>
  class SpaceMesh
  {
  public:
    static constexpr unsigned int n_corners = 1U << dim;
    using CornerMatrix = std::array<std::array<double, n_corners>, n_corners>;
    using Position = std::array<unsigned int, dim>; // of a cell, counted along each axis

    // What lies behind a face.
    struct Face
    {
      enum Kind
      {
        inner,    // `number` is the neighbour
        remote,   // the neighbour belongs to the process `rank`
        contact,  // `number` is that in `contact_faces`
        wall,     // `number` is that in `wall_faces`
        periodic, // likewise; the face opposite belongs to `rank`
      };

      // Whether what leaves through the face comes back in the next sweep.
      bool returns_electrons() const { return kind == wall || kind == periodic; }

      Kind kind;
      unsigned int number, rank;
    };

    // A cell in which Poisson's equation holds.
    struct Element
    {
      std::array<double, dim> lower, widths;
      double volume;
      std::array<unsigned int, n_corners> vertices; // the numbers of the potential's values

      // The integrals of ∇φ_a·∇φ_b times the permittivity over the semiconductor's, and of φ_a φ_b.
      CornerMatrix stiffness, mass;
      std::array<std::array<double, n_corners>, dim> mean_gradients; // of each φ_a, by axis
      Position position;

      // The point at these shares of the widths.
      PhasePoint point(const std::array<double, dim> &shares) const;
      PhasePoint centre() const;
      PhasePoint corner(unsigned int number) const;
    };

    // A cell of the semiconductor.
    struct Cell : Element
    {
      std::array<std::array<Face, 2>, dim> faces; // by axis and side
    };

    struct BoundaryFace
    {
      unsigned int cell, axis, side;
      unsigned int contact; // only of a contact's face
    };

    // A vertex whose potential is given.
    struct FixedVertex
    {
      unsigned int vertex, contact;
      double x, y;
    };

    // `nodes` are the semiconductor's faces. An oxide's layers start about as thick as its
    // outermost. They end thinner than the columns at a gate's edge are wide. Grid explains the
    // flag.
    SpaceMesh(const Setup &setup, const std::array<Vector, dim> &nodes,
              const Communicator &ranks = {}, bool has_early_poisson = false);

    std::size_t n_vertices() const { return contact_of_vertex.size(); }

    // The elements of this process are its cells, and then the oxides'.
    std::size_t n_elements() const { return cells.size() + oxide_cells.size(); }
    const Element &element(const std::size_t number) const
    {
      return number < cells.size() ? cells[number] : oxide_cells[number - cells.size()];
    }

    // `position` counts on the nodes with the oxides.
    unsigned int vertex_at(Position position) const;

    // The number of the vertex at a corner of the triangulation's cell with this active index.
    unsigned int vertex_of(unsigned int cell, unsigned int corner) const;

    // That at a corner of one of the `cells`, where the corners of all are counted through.
    unsigned int vertex_of_place(const std::size_t place) const
    {
      return cells[place / n_corners].vertices[place % n_corners];
    }

    bool is_free(const std::size_t vertex) const { return contact_of_vertex[vertex] == no_contact; }

    // The mean of the potential's gradient over a cell. It has one sign there, as a sweep needs.
    static double field(const double *potential, const Element &cell, unsigned int axis);

    const UpwindElement &upwind() const { return is_lumped ? lumped_element : exact_element; }

    static constexpr unsigned int no_contact = -1;

    // Without contacts the potential's level is open, so one vertex is held at zero.
    static constexpr unsigned int pinned = -2;

    Communicator ranks;

    // In a plane, a device's transport and Poisson equation follow the trapezoidal rule, as the
    // finite volumes of drift-diffusion do. On a line no cell has an empty edge, and exact
    // integrals are more accurate. Only a barrier's small current needs drift-diffusion's Poisson
    // equation there.
    bool is_poisson_lumped, is_lumped;

    std::array<Vector, dim> nodes; // of the semiconductor
    bool has_early_poisson;
    std::array<Vector, dim> nodes_with_oxide; // the vertices are numbered on these, along x first
    unsigned int n_lower_oxide_layers = 0;
    std::array<bool, dim> is_periodic = {}; // then the last vertex along that axis is the first
    Partition<dim> partition;
    std::shared_ptr<const SharedTriangulation<dim>> triangulation; // with the oxides

    // This process's share.
    Box<dim> box_with_oxide = {};
    std::vector<Cell> cells;          // along the first axis first
    std::vector<Element> oxide_cells; // their positions count from the lowest oxide layer
    std::vector<BoundaryFace> contact_faces, wall_faces;

    std::vector<unsigned int> contact_of_vertex;
    std::vector<FixedVertex> fixed_vertices;

  private:
    void add_oxide_layers(const Setup &setup);
    Position position_of(unsigned int cell) const;
    Position nearest_in_semiconductor(Position with_oxide) const;
    void make_triangulation(const Setup &setup);
    void make_elements(const Setup &setup);
    template <typename Iterator>
    void connect(const Setup &setup, const Iterator &cell);
    void fix_vertices(const Setup &setup);
  };
}
