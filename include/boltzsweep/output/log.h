#pragma once

#include <boltzsweep/base/stopwatch.h>

#include <filesystem>
#include <string>

namespace boltzsweep
{
  /// What a run tells its user: a progress bar on a terminal, and plain lines elsewhere.
  class Log
  {
  public:
    /// How much is printed.
    enum class Level
    {
      everything, ///< Progress and notes on standard output, warnings on standard error.
      warnings,   ///< Only the warnings.
      nothing     ///< For the cases of a study, which reports on them itself.
    };

    /// Starts the clock from which the time left is estimated.
    explicit Log(Level level);
    ~Log();

    /// From now on, append all lines to `log.txt` in `directory`, whatever the level. The lines
    /// that came before this call are written there too.
    void keep_in(const std::filesystem::path &directory);

    /// Write a line to `log.txt` alone, and not to the screen.
    void record(const std::string &text);

    /// Print a line of information, which the progress bar does not overwrite.
    void note(const std::string &text);

    /// Print a warning or an error on standard error.
    void warn(const std::string &text);

    /// Show that `share` of the work, from 0 to 1, is done. Without a terminal, this prints at most
    /// one line for each percent.
    void progress(double share, const std::string &text);

  private:
    void clear_bar();

    Level level;
    bool is_terminal;
    bool shows_bar = false;
    double first_share = -1;  // a resumed run does not start at zero
    double first_seconds = 0; // what came before, such as the choice of a mesh, does not recur
    double last_share = -1;
    double shown_seconds = -1;
    double recorded_share = -1;
    double recorded_seconds = 0;
    Stopwatch watch;
    std::filesystem::path file;
    std::string unwritten;
  };
}
