#include <boltzsweep/base/communicator.h>

#include <deal.II/base/mpi.h>

#include <chrono>
#include <list>
#include <thread>

namespace boltzsweep
{
  namespace parallel = dealii::Utilities::MPI;

  struct Communicator::Implementation
  {
    explicit Implementation(MPI_Comm group) : group(group) {}

    // After a failure, a message may never be received. Its buffer must then outlive this object.
    ~Implementation()
    {
      if (std::uncaught_exceptions() > 0)
      {
        static decltype(under_way) abandoned;
        for (auto &message : under_way)
          MPI_Request_free(&message.first);
        abandoned.splice(abandoned.end(), under_way);
      }
      for (auto &message : under_way)
        MPI_Wait(&message.first, MPI_STATUS_IGNORE);
      if (group != MPI_COMM_WORLD)
        MPI_Comm_free(&group);
    }

    MPI_Comm group;
    mutable std::list<std::pair<MPI_Request, std::vector<double>>> under_way;
  };

  Communicator Communicator::world()
  {
    Communicator all;
    if (parallel::n_mpi_processes(MPI_COMM_WORLD) > 1)
      all.implementation = std::make_shared<Implementation>(MPI_COMM_WORLD);
    return all;
  }

  unsigned int Communicator::rank() const
  {
    return implementation ? parallel::this_mpi_process(implementation->group) : 0;
  }

  unsigned int Communicator::size() const
  {
    return implementation ? parallel::n_mpi_processes(implementation->group) : 1;
  }

  void Communicator::sum(double *values, const std::size_t n) const
  {
    if (implementation && n > 0)
      parallel::sum(dealii::ArrayView<const double>(values, n), implementation->group,
                    dealii::ArrayView<double>(values, n));
  }

  double Communicator::max(const double value) const
  {
    return implementation ? parallel::max(value, implementation->group) : value;
  }

  void Communicator::wait_for_all() const
  {
    if (!implementation)
      return;
    MPI_Request barrier = MPI_REQUEST_NULL;
    MPI_Ibarrier(implementation->group, &barrier);
    // Most waits are short, and a sleep would add much to them.
    const auto bedtime = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
    for (int is_done = 0; MPI_Test(&barrier, &is_done, MPI_STATUS_IGNORE), is_done == 0;)
      if (std::chrono::steady_clock::now() > bedtime)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  // The buffers of the messages that have arrived are freed on the way.
  void Communicator::send(const unsigned int rank, const unsigned int tag,
                          std::vector<double> values) const
  {
    AssertIndexRange(rank, size());
    implementation->under_way.remove_if(
        [](auto &message)
        {
          int has_arrived = 0;
          MPI_Test(&message.first, &has_arrived, MPI_STATUS_IGNORE);
          return has_arrived != 0;
        });
    auto &[request, buffer] =
        implementation->under_way.emplace_back(MPI_REQUEST_NULL, std::move(values));
    MPI_Isend(buffer.data(), int(buffer.size()), MPI_DOUBLE, int(rank), int(tag),
              implementation->group, &request);
  }

  std::vector<double> Communicator::receive(const unsigned int rank, const unsigned int tag) const
  {
    AssertIndexRange(rank, size());
    MPI_Status status;
    MPI_Probe(int(rank), int(tag), implementation->group, &status);
    int count = 0;
    MPI_Get_count(&status, MPI_DOUBLE, &count);
    std::vector<double> values(count);
    MPI_Recv(values.data(), count, MPI_DOUBLE, int(rank), int(tag), implementation->group,
             MPI_STATUS_IGNORE);
    return values;
  }

  int Communicator::handle() const
  {
    return MPI_Comm_c2f(implementation ? implementation->group : MPI_COMM_SELF);
  }

  Communicator Communicator::split(const unsigned int part) const
  {
    Communicator some;
    if (implementation)
    {
      MPI_Comm group = MPI_COMM_NULL;
      MPI_Comm_split(implementation->group, int(part), int(rank()), &group);
      some.implementation = std::make_shared<Implementation>(group);
    }
    return some;
  }
}
