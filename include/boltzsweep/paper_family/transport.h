#pragma once

#include <boltzsweep/paper_family/problem.h>

namespace boltzsweep
{
  /// What an implicit step adds to the steady equation: `shift` f on the left and
  /// `source_weight` times `source` on the right.
  struct StepTerms
  {
    double shift = 0;                     ///< ε over the effective step; zero in the steady state.
    const Distribution *source = nullptr; ///< The earlier states and q, or null.
    double source_weight = 1;             ///< The positive factor of the source.
    const Distribution *second_source = nullptr; ///< If not null, a multiple is added to `source`.
    double second_weight = 1;                    ///< That multiple.
  };

  /// What the iterations need to know of the distribution that a sweep has found.
  struct SweepResult
  {
    /// Make all values zero, with the sizes that `mesh` needs.
    explicit SweepResult(const Mesh &mesh)
        : density{Profile(mesh.n_x()), Profile(mesh.n_x())},
          flux(density),
          exit(density),
          outflow(mesh.n_v())
    {
    }

    HalfProfiles density; ///< ∫ f dv over each half-space.
    HalfProfiles flux;    ///< ∫ |v| f dv over each half-space.

    /// f where the field carries it out of each half-space. That is at the largest speed in the
    /// half where the field speeds electrons up, and at v = 0 in the other.
    HalfProfiles exit;

    Profile outflow; ///< f at the right end for v > 0 and at the left end for v < 0.
  };

  /// Solves the linear equation of one sweep in the half-spaces v > 0 and v < 0, each on its own:
  ///
  ///     (shift + ω/ε) f + v ∂x f + β² E ∂v f = (ω/ε) M ρ + source,
  ///
  /// for a given density ρ, field E, inflow at the ends and trace entering across v = 0.
  class Transport
  {
  public:
    virtual ~Transport() = default;

    /// Solve the equation for the unknowns `given`, with the problem's present data, and fill in
    /// `result`. The distribution itself is stored in `f`, unless that is null.
    virtual void solve(const StepTerms &terms, const Unknowns &given, SweepResult &result,
                       Distribution *f) = 0;
  };
}
