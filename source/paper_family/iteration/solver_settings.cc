#include <boltzsweep/solvers/solver_settings.h>

#include <boltzsweep/input/parameters.h>
#include <boltzsweep/paper_family/accelerators.h>
#include <boltzsweep/paper_family/transport_methods.h>

namespace boltzsweep
{
  void SolverSettings::declare(Parameters &parameters)
  {
    parameters.add_choice("Solver/Formulation", formulation, {"NLS", "NEST"},
                          "NLS iterates on the density and the trace at v = 0 together. NEST "
                          "iterates on the density and solves for the trace in between.");
    parameters.add_choice("Solver/Iteration", iteration, {"Anderson", "Picard"},
                          "The fixed-point iteration.");
    parameters.add_choice("Solver/Accelerator", accelerator, accelerator_names(),
                          "The low-order model that corrects each sweep. DDSA and none are the "
                          "paper's methods.");
    parameters.add_choice("Solver/DDSA operator", ddsa_operator, {"printed", "limit"},
                          "DDSA's coefficients: as the paper prints them, or those of the "
                          "drift-diffusion limit, with Alpha and Beta.");
    parameters.add("Solver/Anderson depth", anderson_depth,
                   "The number of earlier iterates that Anderson mixing keeps. For a steady device "
                   "with relaxation in two dimensions, the default is 40.",
                   {1, 1000});
    parameters.add_choice("Solver/Anderson history", anderson_history, {"window", "restart"},
                          "Whether a full history forgets its oldest entry or all of them.");
    parameters.add("Solver/Relaxation", relaxation, "The share of the new iterate in each update.",
                   Range::positive(1));
    parameters.add(
        "Solver/Tolerance", tolerance,
        "With the moment accelerator, the bound on the estimated relative error of the "
        "density in every cell, the field and the contact currents. Otherwise the bound "
        "on the relative residual. For steady states of a device with phonons or a contact that is "
        "not thermal, the default is a hundredth of Mesh/Tolerance. For a device in two dimensions "
        "it is a tenth, "
        "and a thousandth in time steps.",
        Range::positive(0.1));
    parameters.add("Solver/Inner tolerance", inner_tolerance,
                   "The relative residual at which NEST's inner GMRES stops.",
                   Range::positive(0.1));
    parameters.add("Solver/Maximum sweeps", maximum_sweeps, "The sweeps allowed in one step.",
                   {1, 1e8});
    parameters.add_choice("Solver/Transport", transport, transport_names(),
                          "The matrix-free sweep, or the same operator as a sparse matrix, which "
                          "is thousands of times slower.");
    parameters.add_choice(
        "Solver/Recovery", recovery, {"automatic", "on", "off"},
        "Whether a solve that stalls or diverges is tried again with damping, "
        "smaller steps or pseudo-time steps. Automatic leaves the paper's methods "
        "unaided.");
    parameters.add("Solver/Least norm squared", least_norm,
                   "A step whose integral of f squared is less has converged falsely. Empty: no "
                   "such test.",
                   Range::positive());
    parameters.add("Solver/Greatest norm squared", greatest_norm,
                   "A step whose integral of f squared is greater has converged falsely. Empty: no "
                   "such test.",
                   Range::positive());
  }
}
