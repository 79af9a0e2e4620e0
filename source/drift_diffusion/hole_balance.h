#pragma once

#include "drift_diffusion/exit_probabilities.h"
#include "drift_diffusion/hole_network.h"
#include "linear_algebra/hopping_system.h"

namespace boltzsweep
{
  // The holes' continuity equation, in a given potential and with given electrons:
  //
  //     rate (p − history) + div flux + R(n, p) = 0.
  class HoleBalance
  {
  public:
    // `network` must outlive this object.
    explicit HoleBalance(const HoleNetwork &network);

    // With the rate zero, the balance is steady.
    void set_step(double rate, Vector history);

    // Solve for the `holes`, starting from them. The ports and the `held` vertices keep theirs.
    void settle(const Vector &potential, const Vector &electrons, Vector &holes,
                const std::vector<unsigned int> &held = {});

    // R at each vertex.
    Vector recombination(const Vector &electrons, const Vector &holes) const;

    // The left side, integrated over each volume.
    Vector losses(const Vector &potential, const Vector &recombination, const Vector &holes) const;

    // Their nodes are the terminals and then the vertices. They last until the next call.
    const ExitProbabilities &exit_probabilities(const Vector &potential);

    // The flux of holes out of the device by terminal, measured where the holes are fewest.
    Vector outflows(const Vector &potential, const Vector &recombination, const Vector &holes);

  private:
    Vector solve(const Vector &potential, const std::vector<bool> &is_free, const Vector &holes,
                 Vector sinks, Vector sources);

    const HoleNetwork &network;
    HoppingSystem system;
    ExitProbabilities exits;
    double rate = 0;
    Vector history;
  };
}
