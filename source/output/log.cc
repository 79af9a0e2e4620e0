#include <boltzsweep/output/log.h>

#include <unistd.h>

#include <cmath>
#include <iostream>

namespace boltzsweep
{
  Log::Log(const Level level) : level(level), is_terminal(isatty(STDOUT_FILENO) != 0) {}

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

  void Log::note(const std::string &text)
  {
    clear_bar();
    if (level == Level::everything)
      std::cout << text << '\n' << std::flush;
  }

  void Log::warn(const std::string &text)
  {
    clear_bar();
    if (level != Level::nothing)
      std::cerr << text << '\n';
  }

  void Log::progress(const double share, const std::string &text)
  {
    const double seconds = watch.seconds();
    if (first_share < 0 || share < first_share)
      first_share = share;
    const bool is_due = is_terminal ? seconds > shown_seconds + 0.1 : share >= shown_share + 0.01;
    if (level != Level::everything || !(is_due || share >= 1))
      return;
    shown_share = share;
    shown_seconds = seconds;
    if (!is_terminal || share >= 1)
    {
      note(text);
      return;
    }
    constexpr std::size_t width = 16;
    const auto filled = static_cast<std::size_t>(share * width);
    const long left = std::lround(std::fmin(
        seconds * (1 - share) / (share > first_share ? share - first_share : share), 1e7));
    const std::string bar = "[" + std::string(filled, '#') + std::string(width - filled, '.') +
                            "] " + std::to_string(left) + " s left  " + text;
    std::cout << "\r\033[K" << bar.substr(0, 79) << std::flush;
    shows_bar = true;
  }
}
