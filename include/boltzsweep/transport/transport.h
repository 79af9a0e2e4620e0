#pragma once

#include <boltzsweep/discretization/problem.h>

namespace boltzsweep
{
  /// What an implicit step adds to the steady equation: `shift` f on the left and
  /// `source_weight` times `source` on the right.
  struct StepTerms
  {
    double shift = 0;                     ///< ε over the effective step; zero in the steady state.
    const Distribution *source = nullptr; ///< Earlier states and q; may be null.
    double source_weight = 1;             ///< The positive factor of the source.
    const Distribution *second_source = nullptr; ///< If not null, a multiple is added to `source`.
    double second_weight = 1;                    ///< That multiple.
  };

  /// What the iterations need to know of a sweep's distribution.
  struct SweepResult
  {
    /// Zero.
    explicit SweepResult(const Mesh &mesh)
        : density{Profile(mesh.n_x()), Profile(mesh.n_x())},
          flux(density),
          exit(density),
          outflow(mesh.n_v())
    {
    }

    HalfProfiles density; ///< ∫ f dv over each half-space.
    HalfProfiles flux;    ///< ∫ |v| f dv over each half-space.
    HalfProfiles exit;    ///< f where the field carries it out: at v = 0, or at ±v_max if rising.
    Profile outflow;      ///< f at the right end for v > 0 and at the left end for v < 0.
  };

  /// Inverts transport in the two half-spaces, each on its own:
  ///
  ///     (shift + ω/ε) f + v ∂x f + β² E ∂v f = (ω/ε) M ρ + source,
  ///
  /// for a given density ρ, field E, inflow at the ends and trace entering across v = 0.
  class Transport
  {
  public:
    virtual ~Transport() = default;

    /// Solve with the problem's present data. The distribution is stored unless `f` is null.
    virtual void solve(const StepTerms &terms, const Unknowns &given, SweepResult &result,
                       Distribution *f) = 0;
  };
}
