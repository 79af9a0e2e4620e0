#include <boltzsweep/output/log.h>

#include "base/machine.h"
#include "output/result_names.h"

#include <unistd.h>

#include <cmath>
#include <fstream>
#include <iostream>
#include <utility>

namespace boltzsweep
{
  namespace
  {
    const ResultName log_file("log.txt");
  }

  // Open MPI gives its ranks a terminal even if its own output goes to a file.
  Log::Log(const Level level)
      : level(level),
        is_terminal(isatty(STDOUT_FILENO) != 0 && !was_launched())
  {
  }

  Log::~Log()
  {
    clear_bar();
  }

  void Log::clear_bar()
  {
    if (shows_bar)
      std::cout << "\r\033[K" << std::flush;
    shows_bar = false;
  }

  void Log::keep_in(const std::filesystem::path &directory)
  {
    file = directory / log_file;
    std::ofstream(file, std::ios::app) << std::exchange(unwritten, "");
  }

  // The file is closed after each line, so that the lines of several MPI ranks do not mix. A log
  // that cannot be written is no reason to stop a run.
  void Log::record(const std::string &text)
  {
    if (file.empty())
      unwritten += text + '\n';
    else
      std::ofstream(file, std::ios::app) << text + '\n';
  }

  void Log::note(const std::string &text)
  {
    record(text);
    clear_bar();
    if (level == Level::everything)
      std::cout << text << '\n' << std::flush;
  }

  void Log::warn(const std::string &text)
  {
    record(text);
    clear_bar();
    if (level != Level::nothing)
      std::cerr << text << '\n';
  }

  void Log::progress(const double share, const std::string &text)
  {
    if (first_share < 0 || share < last_share) // the work starts anew on a finer mesh
    {
      first_share = share;
      first_seconds = watch.seconds();
    }
    last_share = share;
    constexpr double percent = 0.01;
    const bool is_last = share >= 1;
    constexpr double longest_silence = 5; // seconds
    if (is_last || std::abs(share - recorded_share) >= percent ||
        watch.seconds() > recorded_seconds + longest_silence)
    {
      recorded_seconds = watch.seconds();
      recorded_share = share;
      if (is_last || !is_terminal)
        return note(text);
      record(text);
    }

    constexpr double seconds_between_bars = 0.1;
    const double seconds = watch.seconds();
    if (level != Level::everything || !is_terminal ||
        seconds < shown_seconds + seconds_between_bars)
      return;
    shown_seconds = seconds;
    constexpr std::size_t width = 16;
    const auto filled = static_cast<std::size_t>(share * width);
    const double seconds_for_all =
        share > first_share ? (seconds - first_seconds) / (share - first_share) : seconds / share;
    const long left = std::lround(std::fmin((1 - share) * seconds_for_all, 1e7));
    const std::string bar = "[" + std::string(filled, '#') + std::string(width - filled, '.') +
                            "] " + std::to_string(left) + " s left  " + text;
    std::cout << "\r\033[K" << bar.substr(0, 79) << std::flush;
    shows_bar = true;
  }
}
