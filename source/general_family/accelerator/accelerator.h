#pragma once

#include "general_family/accelerator/low_order_system.h"
#include "general_family/accelerator/well_correction.h"
#include "general_family/iteration/corrector.h"

namespace boltzsweep::general
{
  // Synthetic acceleration of the sweeps (Adams and Larsen, Progress in Nuclear Energy 40, 2002).
  //
  // A sweep solves L f′ = K f. L is flight, force and loss, and K is all that lags: the gain of the
  // collisions, the balance, the traces and the walls' outflow. The error ψ of f′, and the error χ
  // of the potential, then obey the linearised equations
  //
  //     (L − K) ψ + ∇χ·∇p f = K (f′ − f),      Δχ − screening ∫ ψ = −(Poisson's residual of f′).
  //
  // They are solved by Petrov and Galerkin's method, on the same mesh in space. The tests are the
  // few functions z of the LowOrderBasis, and the trial functions are z times the shape of f. The
  // tests include the constant, so the corrected distribution conserves mass exactly.
  template <int dim>
  class Accelerator final : public Corrector<dim>
  {
  public:
    // `problem` must outlive this object.
    explicit Accelerator(const Problem<dim> &problem);

    bool measures_error() const override { return true; }
    MeansWatcher prepare(const Stage &stage, const Vector &given, const State &result) override;
    void correct(const Stage &stage, const Sweep<dim> &sweep, const Vector &given, Vector &swept,
                 State &result) override;
    void add_to(Vector &f) const override;
    void forget() override;
    void serialize(Archive &archive) override;

  private:
    bool is_outdated(const Stage &stage, const Parts<const double> &given,
                     const Vector &holes) const;
    void factorize(const Parts<const double> &unknowns);
    void set_kinetic_load(std::size_t cell, const Parts<const double> &given,
                          const Parts<double> &swept);
    void add_force_load(std::size_t cell, unsigned int axis, const Parts<const double> &given,
                        const Parts<double> &swept, Eigen::VectorXd &change);
    void set_boundary_loads(const Sweep<dim> &sweep, const Parts<const double> &given,
                            const Parts<double> &swept, const Vector &fluxes);
    double mass_of_load() const;
    void set_poisson_load(const Parts<double> &swept, const State &result);
    void limit_error(const Stage &stage, const Parts<double> &swept);
    bool restrict_to_trust_region(const Vector &given, Vector &swept);
    void add_error(std::size_t cell, const Parts<double> &swept) const;
    double drift_in_error(std::size_t cell, unsigned int corner, unsigned int quadrant,
                          unsigned int axis) const;
    void shape_drift(const Parts<double> &swept) const;
    void add_error_at_walls(const Parts<double> &swept) const;

    Eigen::Index column(const std::size_t cell, const unsigned int quadrant,
                        const unsigned int corner) const
    {
      return Eigen::Index((cell * problem.n_quadrants + quadrant) * problem.n_corners + corner);
    }

    const Problem<dim> &problem;
    LowOrderBasis<dim> basis;
    LowOrderCells<dim> cells;
    std::optional<LowOrderSystem<dim>> system; // made when it is first needed
    LowOrderVector error;
    std::optional<WellCorrection> wells;

    // The linearisation follows the iteration, but is kept while that changes little.
    Vector about; // the measured unknowns of its sweep; empty before the first
    Vector holes_of_about, potential_of_about; // with holes; the second is the electrostatic one
    std::optional<HoleResponse<dim>> hole_response;
    double vacuum_of_about = 0;
    bool is_factorized = false;
    Vector f; // of that sweep, for checkpoints; only in one dimension
  };
}
