#pragma once

#include "paper_family/correctors/moment_kernel.h"

#include <boltzsweep/paper_family/problem.h>

#include <memory>

namespace boltzsweep
{
  // The fluxes (m1, m2) of the half-space v > 0 at one end of the device, followed by those of v <
  // 0 at the other end.
  using EndFluxes = std::array<double, 4>;

  // The residuals of a sweep, which drive the moment equations.
  struct MomentLoad
  {
    explicit MomentLoad(const std::size_t n) : emission(n), crossing(n), field_jump(n) {}

    Profile emission;          // a source with the Maxwellian's shape
    Profile crossing;          // a source at v = 0
    Vector field_jump;         // Poisson's residual at the right face of each column
    double potential_rise = 0; // what the potential lacks at the right end
    EndFluxes entering = {};   // what the inflow lacks
    double mass = 0;           // what a periodic steady state lacks
  };

  // The moments of the error, and the error of the field.
  struct MomentSolution
  {
    explicit MomentSolution(const std::size_t n)
        : density{Profile(n), Profile(n)},
          flux(density),
          field(n)
    {
    }

    HalfProfiles density, flux;
    Vector field;
    EndFluxes entering = {};
    EndFluxes leaving = {};
    double field_mismatch = 0; // the field at the right end less that at the left
  };

  // The moment equations of all columns, coupled with Poisson's equation. Neighbouring columns
  // exchange only two fluxes each way, the potential and the field. So once each column is solved
  // in terms of its inputs, a block elimination with 3×3 blocks remains.
  class MomentSystem
  {
  public:
    explicit MomentSystem(const Problem &problem);
    ~MomentSystem();

    void factorize(const std::vector<MomentCell> &cells);

    // Solve with the last factorisation. With periodic ends, this changes `load`: it adds the
    // inflow and the uniform terms that make the solution periodic.
    void solve(MomentLoad &load, MomentSolution &solution);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
