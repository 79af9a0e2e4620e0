#pragma once

#include "drift_diffusion/hole_network.h"
#include "general_family/discretization/boundaries.h"
#include "general_family/discretization/collisions.h"
#include "general_family/discretization/electrostatics.h"
#include "general_family/discretization/state.h"
#include "general_family/discretization/views.h"

#include <map>

namespace boltzsweep::general
{
  // A solution without the directions of its electrons, from which an iteration can start.
  struct Outline
  {
    Vector density, excess, potential,
        response; // as in Parts; the excess and the response may be empty
  };

  // A device on a mesh of phase space, or a process's share of it. In thermal units, with lengths
  // and densities in those of Setup::model, its equation is
  //
  //     (ε/α) ∂t f + v·∇x f + ∇(Φ − Λ)·∇p f = Q f − R M + source.
  //
  // Q is the Collisions, Electrostatics gives Φ, and the Boundaries say what flies in. Λ is the
  // quantum potential, and R the recombination with the holes.
  template <int dim>
  class Problem
  {
  public:
    static constexpr unsigned int n_corners = SpaceMesh<dim>::n_corners;
    static constexpr unsigned int n_quadrants = MomentumSpace<dim>::n_quadrants;

    // The pairs of quadrants that meet where the momentum along an axis is zero. As many leave
    // through a face, and a face has as many corners.
    static constexpr unsigned int n_pairs = n_quadrants / 2;

    // `setup` must outlive the problem.
    Problem(const Setup &setup, const std::array<Vector, dim> &nodes,
            const MomentumResolution &resolution, bool has_early_poisson = false);
    Problem(const Problem &) = delete; // its parts refer to each other

    // Bring the collisions and a prescribed field to `time`.
    void set_time(double time);

    // Those of a State. Returns whether the collisions have changed.
    bool set_surface_rates(const Vector &rates);

    // The mean at each vertex, over all processes, of values at the places. Only with holes.
    Vector at_vertices(const double *values) const;

    std::size_t n_cells() const { return space.cells.size(); }
    std::size_t n_places() const { return n_corners * n_cells(); }
    std::size_t n_groups() const { return lattice.n_groups(); }

    // Where the lines of a quadrant along an axis begin among the traces.
    std::size_t first_trace(const std::size_t place, const unsigned int quadrant,
                            const unsigned int axis) const
    {
      return ((place * dim + axis) * n_pairs + without_bit(quadrant, axis)) * momenta.n_lines();
    }

    // Where the momentum points begin among the values on faces, as in Parts::outflow. A quadrant
    // and its mirror image have the same, and so have the two corners on a line along `axis`.
    std::size_t first_on_face(const std::size_t face, const unsigned int axis,
                              const unsigned int quadrant, const unsigned int corner) const
    {
      return ((face * n_pairs + without_bit(quadrant, axis)) * n_pairs +
              without_bit(corner, axis)) *
             momenta.size();
    }

    // Where the momentum points of a corner begin in State::f.
    std::size_t first_value(const std::size_t cell, const unsigned int quadrant,
                            const unsigned int corner) const
    {
      return ((cell * n_quadrants + quadrant) * n_corners + corner) * momenta.size();
    }

    // The index in State::fluxes of a cell's lower (side 0) or upper face.
    static std::size_t face_index(const std::size_t cell, const unsigned int axis,
                                  const unsigned int side)
    {
      return (cell * dim + axis) * 2 + side;
    }

    const Collisions<dim> &collisions(const std::size_t cell) const { return *of_cell[cell]; }

    bool has_poisson_equation() const { return !setup.model.prescribed_field; }

    // Whether the few electrons that are lost through the largest momentum come back.
    // A device's terminal currents must sum to zero, however small they are, and
    // without contacts any loss would leave no steady state.
    bool gives_back_loss() const
    {
      return setup.is_device || (setup.contacts.empty() && setup.is_steady());
    }

    // Under a gate, electrons bounce along y many times between two collisions, and the scheme's
    // small errors would add up. So the balance and the fitted source act there on each line's own
    // Maxwellian, which has the line's trace, in place of that of the density. Any distribution
    // over the other momenta is then carried through the bounces exactly.
    bool balances_lines(const unsigned int axis) const
    {
      return axis == 1 && setup.is_device &&
             setup.plane->oxide_thicknesses != std::array<double, 2>();
    }

    // The mean force in a cell.
    double field(const double *potential, const std::size_t cell, const unsigned int axis) const
    {
      return has_poisson_equation() ? space.field(potential, space.cells[cell], axis)
                                    : prescribed_field[cell][axis];
    }

    const Layout &layout() const { return shape.layout; }

    // A state with fluxes of zero, and with room for f if the run needs that.
    State make_state() const;

    // The unknowns of electrons that fly in all directions alike.
    Vector isotropic_unknowns(const Outline &outline) const;

    // Add Maxwellians with that density at each place to the unknowns.
    void add_maxwellians(Vector density, Vector &unknowns) const;

    // Multiply the unknowns that belong to f by a factor for each place.
    void scale(const Vector &factors, Vector &unknowns) const;

    // Set the sums of the traces and of the outflow from those parts.
    void set_sums(Vector &unknowns) const;
    void set_trace_sums(std::size_t cell, const Parts<double> &parts) const;
    void set_outflow_sums(const Parts<double> &parts) const;

    // f of the Maxwellian at rest with that density at each place.
    Vector maxwellians(const double *density) const;

    // If gives_back_loss(), add the electrons that were `lost` at a cell's corners to its traces.
    // The stronger force then starts them again from rest. As scattered ones they would first wait
    // for a collision, and where those are rare their charge would outweigh that of all others.
    void give_back(std::size_t cell, const double *lost, const double *potential,
                   double *traces) const;

    const Setup &setup;
    SpaceMesh<dim> space;
    Electrostatics<dim> electrostatics;
    MomentumSpace<dim> momenta;
    Boundaries<dim> boundaries;
    typename Collisions<dim>::Lattice lattice;
    std::shared_ptr<const HoleNetwork> holes; // null without acceptors

  private:
    State::Shape make_shape() const;
    void set_collisions(double time);

    State::Shape shape;

    // Cells with the same rate, or the same impurities and interface, share their collisions.
    std::map<std::array<double, 3>, Collisions<dim>> kinds_of_collisions;
    std::vector<const Collisions<dim> *> of_cell;
    std::vector<std::array<double, dim>> prescribed_field;
    std::optional<double> time_of_data;
    Vector surface_rates;
  };
}
