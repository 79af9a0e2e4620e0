#pragma once

#include <boltzsweep/solvers/anderson.h>

#include <optional>
#include <string>

namespace boltzsweep
{
  class Parameters;

  /// The unknowns of the fixed-point iteration.
  enum class Formulation
  {
    NLS, ///< Density and trace together; one sweep an iteration.
    NEST ///< The density, with an inner GMRES solve for the trace.
  };

  /// How the next iterate is chosen.
  enum class Iteration
  {
    Anderson, ///< From several earlier ones.
    Picard    ///< From the last one.
  };

  /// The coefficients of DDSA's drift-diffusion operator.
  enum class DdsaOperator
  {
    printed, ///< As in the paper: the flux (−∂x φ + E φ)/ω.
    limit    ///< As in the limit of small ε: the flux (−α² ∂x φ + β² E φ)/ω.
  };

  /// How transport is inverted.
  enum class TransportMethod
  {
    sweep,    ///< See make_sweep().
    assembled ///< See make_assembled_transport().
  };

  /// Whether a failed solve is tried again in another way.
  enum class Recovery
  {
    automatic, ///< With the moment accelerator, but not with the paper's methods.
    on,        ///< Always.
    off        ///< Never.
  };

  /// The section `Solver` of a parameter file; declare() documents the members.
  struct SolverSettings
  {
    Formulation formulation = Formulation::NLS;                 ///< `Formulation`.
    Iteration iteration = Iteration::Anderson;                  ///< `Iteration`.
    std::string accelerator = "moments";                        ///< `Accelerator`.
    DdsaOperator ddsa_operator = DdsaOperator::printed;         ///< `DDSA operator`.
    unsigned int anderson_depth = 15;                           ///< `Anderson depth`.
    AndersonHistory anderson_history = AndersonHistory::window; ///< `Anderson history`.
    double relaxation = 1;                                      ///< `Relaxation`.
    double tolerance = 1e-8;                                    ///< `Tolerance`.
    double inner_tolerance = 1e-10;                             ///< `Inner tolerance`.
    unsigned int maximum_sweeps = 50000;                        ///< `Maximum sweeps`.
    TransportMethod transport = TransportMethod::sweep;         ///< `Transport`.
    Recovery recovery = Recovery::automatic;                    ///< `Recovery`.
    std::optional<double> least_norm;                           ///< `Least norm squared`.
    std::optional<double> greatest_norm;                        ///< `Greatest norm squared`.

    /// Bind the members to their keys.
    void declare(Parameters &parameters);
  };
}
