#pragma once

#include "base/lanes.h"
#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // The equation of one implicit stage: shift (f − history) + transport = collisions + source.
  struct Stage
  {
    double shift = 0;                // one over the effective step and the thermal velocity
    const Vector *history = nullptr; // null in a steady state
    const Vector *source = nullptr;  // in the order of State::f
    const Vector *inflow = nullptr;  // in the place of the contacts' Maxwellians
    const Vector *sink = nullptr;    // by vertex: the Maxwellian electrons that recombine
    double vacuum = 0;               // for the Corrector: a lower density does not matter
  };

  // The means over a few cells of one quadrant's f. A steady sweep in two dimensions keeps no f, so
  // whoever needs it is shown these in passing.
  struct Means
  {
    static constexpr std::size_t no_cell = -1;

    unsigned int quadrant;
    std::array<std::size_t, n_lanes> cells;
    const double *values; // by momentum point and lane
  };

  // It may be called from several threads at once, each with a quadrant of its own.
  using MeansWatcher = std::function<void(const Means &)>;

  // Show the means of a stored `f`.
  template <int dim>
  void watch_means(const Problem<dim> &problem, const Vector &f, const MeansWatcher &watcher);

  // Inverts transport in each quadrant on its own, from cell to cell with the flow. All that
  // couples the quadrants is given: the gain of the collisions, the traces, what leaves through the
  // walls, the potential and the response of the contacts. This is the paper's sweep, with a gain
  // that depends on the energy.
  template <int dim>
  class Sweep
  {
  public:
    // `problem` must outlive the sweep.
    explicit Sweep(const Problem<dim> &problem);

    // Set `swept` to the unknowns of the new distribution, but for their sums. Its potential and
    // response are the given ones. `result` gets the fluxes, and f if it has room for that.
    void solve(const Stage &stage, const Vector &given, Vector &swept, State &result,
               const MeansWatcher &watcher = nullptr);

    // Set the fluxes of a state from its f, which is taken for continuous at the walls.
    void set_fluxes(const Stage &stage, State &state);

    // What each contact face held in the last call of either function.
    const std::vector<Injection<dim>> &injections() const { return injected; }

  private:
    class Front;

    // What one quadrant adds to the unknowns of one cell.
    struct Tally
    {
      std::array<double, Problem<dim>::n_corners> density, lost;
      std::array<double, dim> inflow,
          outflow; // the fluxes; the inflow only where no cell is behind
    };

    void inject(const double *response);
    void set_contact_inflow(const Stage &stage, unsigned int face, unsigned int quadrant,
                            double *values) const;
    double mean_flux(unsigned int axis, const double *on_face) const;
    void sweep_quadrants(const Stage &stage, const Vector &given, Vector &swept, Vector &f,
                         const MeansWatcher &watcher);
    void add_up_fluxes(std::size_t cell, Vector &fluxes) const;
    void add_up(std::size_t cell, const double *potential, const Parts<double> &swept) const;

    // Where the collided electrons of a corner begin.
    double *collided_at(const unsigned int quadrant, const std::size_t place)
    {
      return collided[quadrant].data() + place * problem.n_groups();
    }

    const Problem<dim> &problem;
    std::vector<Injection<dim>> injected;
    Vector injected_response;

    // The quadrants write apart, so that they can run side by side.
    std::array<std::vector<Tally>, Problem<dim>::n_quadrants> tallies; // by cell
    std::array<Vector, Problem<dim>::n_quadrants> collided;            // by place and hat
  };

  // Only this differs between the dimensions.
  template <>
  void Sweep<1>::sweep_quadrants(const Stage &, const Vector &, Vector &, Vector &,
                                 const MeansWatcher &);
  template <>
  void Sweep<2>::sweep_quadrants(const Stage &, const Vector &, Vector &, Vector &,
                                 const MeansWatcher &);
}
