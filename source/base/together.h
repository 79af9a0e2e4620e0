#pragma once

#include "base/ending.h"

#include <boltzsweep/base/communicator.h>

#include <functional>

// Ranks that share a run must also fail together, or some would wait for the others for ever.
namespace boltzsweep
{
  // Each rank does its `work`, which passes no messages through `ranks`, and waits for the others.
  // If it throws on any rank, all throw the same.
  void together(const Communicator &ranks, const std::function<void()> &work);

  // The same for work that only the first rank does, such as writing a table.
  void on_first_rank(const Communicator &ranks, const std::function<void()> &work);

  // The same for a question, whose answer all ranks get.
  bool ask_first_rank(const Communicator &ranks, const std::function<bool()> &question);

  // The ending with the highest status, from the first rank that has it.
  Ending worst_of(const Communicator &ranks, const Ending &own);

  // Call this while handling an exception from work that passes messages. It returns if all ranks
  // have failed. If some go on, as when one has run out of memory, it aborts the whole job with the
  // exception's message and status.
  void abort_unless_all_failed(const Communicator &ranks);

  // Do such work. If it throws, all ranks throw the same, or else the job is aborted.
  template <typename Work>
  auto all_or_abort(const Communicator &ranks, const Work &work)
  {
    try
    {
      return work();
    }
    catch (...)
    {
      abort_unless_all_failed(ranks);
      const Ending own = ending_for_exception();
      if (const Ending worst = worst_of(ranks, own); worst.message != own.message)
        throw_for(worst);
      throw;
    }
  }
}
