#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace boltzsweep
{
  /// The processes that share a piece of work. Each of them must make the same calls in the same
  /// order. Copies stand for the same group.
  class Communicator
  {
  public:
    /// A group of this process alone. It needs no MPI, and its sums and maxima return what they are
    /// given.
    Communicator() = default;

    /// The group of all processes that an MPI launcher started. A Runtime must exist.
    static Communicator world();

    /// The number of this process within the group, from zero.
    unsigned int rank() const;

    /// The number of processes in the group.
    unsigned int size() const;

    /// Replace each of `n` values by its sum over the processes.
    void sum(double *values, std::size_t n) const;

    /// The sum of the values that the processes pass.
    double sum(double value) const
    {
      sum(&value, 1);
      return value;
    }

    /// The largest of the values that the processes pass.
    double max(double value) const;

    /// Whether the condition holds on any process.
    bool any(const bool condition) const { return max(condition ? 1 : 0) > 0; }

    /// Wait until all processes are here, without keeping a core busy meanwhile.
    void wait_for_all() const;

    /// Send `values` to the process `rank`, without waiting for it to receive them.
    void send(unsigned int rank, unsigned int tag, std::vector<double> values) const;

    /// Wait for the next values that the process `rank` has sent with this `tag`.
    std::vector<double> receive(unsigned int rank, unsigned int tag) const;

    /// The MPI communicator of the group, in the form that `MPI_Comm_f2c()` takes.
    int handle() const;

    /// The group of those processes that pass the same `part`.
    Communicator split(unsigned int part) const;

  private:
    struct Implementation;
    std::shared_ptr<const Implementation> implementation; // null for a process alone
  };
}
