#pragma once

#include <boltzsweep/base/archive.h>
#include <boltzsweep/output/log.h>

#include <filesystem>
#include <functional>

namespace boltzsweep
{
  /// The version of the format that is written (doc/checkpoints.md).
  constexpr unsigned int checkpoint_format = 3;

  /// Save what `serialize` lists as `checkpoint.h5` in `directory`. Once that is whole and on the
  /// disk, the one before it becomes `checkpoint-previous.h5`. Throws an OutputError.
  void write_checkpoint(const std::filesystem::path &directory,
                        const std::function<void(Archive &)> &serialize);

  /// Restore from the newest sound checkpoint in `directory`. If that is the previous one, a
  /// warning says so and a damaged one is renamed. Throws an InputError if there is none.
  void read_checkpoint(const std::filesystem::path &directory,
                       const std::function<void(Archive &)> &serialize, Log &log);

  /// Whether `directory` holds a checkpoint, sound or not.
  bool has_checkpoint(const std::filesystem::path &directory);

  /// Delete the checkpoints in `directory`.
  void remove_checkpoints(const std::filesystem::path &directory);
}
