#include "base/together.h"

#include <boltzsweep/base/stopwatch.h>

#include <mpi.h>

#include <iostream>
#include <thread>

namespace boltzsweep
{
  namespace
  {
    void broadcast(const Communicator &ranks, const bool is_source, std::string &text)
    {
      std::vector<double> bytes(std::size_t(ranks.sum(is_source ? double(text.size()) : 0)));
      if (is_source)
        bytes.assign(text.begin(), text.end());
      ranks.sum(bytes.data(), bytes.size());
      text.assign(bytes.begin(), bytes.end());
    }

    // The other ranks may be within any collective call, so only plain messages can ask. Each rank
    // reports to the first, which answers once it has heard from all.
    bool do_all_arrive(const Communicator &ranks)
    {
      constexpr int tag = 32767; // the highest that every MPI has
      constexpr double most_seconds = 5;
      MPI_Comm group = MPI_Comm_f2c(ranks.handle());
      const Stopwatch watch;
      const auto hears_from = [&](const unsigned int rank)
      {
        int has_come = 0;
        while (MPI_Iprobe(int(rank), tag, group, &has_come, MPI_STATUS_IGNORE), has_come == 0)
        {
          if (watch.seconds() > most_seconds)
            return false;
          std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        ranks.receive(rank, tag);
        return true;
      };
      if (ranks.rank() > 0)
      {
        ranks.send(0, tag, {});
        return hears_from(0);
      }
      for (unsigned int rank = 1; rank < ranks.size(); ++rank)
        if (!hears_from(rank))
          return false;
      for (unsigned int rank = 1; rank < ranks.size(); ++rank)
        ranks.send(rank, tag, {});
      return true;
    }
  }

  Ending worst_of(const Communicator &ranks, const Ending &own)
  {
    ranks.wait_for_all();
    Ending worst = own;
    worst.status = static_cast<int>(ranks.max(own.status));
    if (worst.status == Ending::done)
      return worst;
    const double priority = own.status == worst.status ? ranks.size() - ranks.rank() : 0;
    const bool is_source = ranks.max(priority) == priority;
    broadcast(ranks, is_source, worst.message);
    broadcast(ranks, is_source, worst.key);
    return worst;
  }

  void together(const Communicator &ranks, const std::function<void()> &work)
  {
    if (ranks.size() == 1)
      return work();
    Ending own;
    try
    {
      work();
    }
    catch (...)
    {
      own = ending_for_exception();
    }
    if (const Ending worst = worst_of(ranks, own); worst.status != Ending::done)
      throw_for(worst);
  }

  void on_first_rank(const Communicator &ranks, const std::function<void()> &work)
  {
    together(ranks,
             [&]
             {
               if (ranks.rank() == 0)
                 work();
             });
  }

  bool ask_first_rank(const Communicator &ranks, const std::function<bool()> &question)
  {
    bool answer = false;
    on_first_rank(ranks, [&] { answer = question(); });
    return ranks.any(answer);
  }

  void abort_unless_all_failed(const Communicator &ranks)
  {
    if (ranks.size() == 1 || do_all_arrive(ranks))
      return;
    const Ending ending = ending_for_exception();
    std::cerr << ending.line() + '\n';
    MPI_Abort(MPI_COMM_WORLD, ending.status);
  }
}
