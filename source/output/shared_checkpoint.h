#pragma once

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/output/checkpoint.h>

namespace boltzsweep
{
  // The same as the public functions, for ranks that share a run. All of them call `serialize`,
  // which may pass messages. The first rank writes the one file, and every rank reads it.
  void write_checkpoint(const Communicator &ranks, const std::filesystem::path &directory,
                        const std::function<void(Archive &)> &serialize);

  void read_checkpoint(const Communicator &ranks, const std::filesystem::path &directory,
                       const std::function<void(Archive &)> &serialize, Log &log);
}
