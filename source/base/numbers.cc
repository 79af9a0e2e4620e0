#include <boltzsweep/base/numbers.h>

#include <array>
#include <charconv>
#include <cstdint>

namespace boltzsweep
{
  std::string exact_text(const double value)
  {
    std::array<char, 32> text = {};
    const bool is_count = value > -1e15 && value < 1e15 && value == double(std::int64_t(value));
    return {text.data(), is_count ? std::to_chars(text.begin(), text.end(), std::int64_t(value)).ptr
                                  : std::to_chars(text.begin(), text.end(), value).ptr};
  }

  std::string short_text(const double value, const int digits)
  {
    std::array<char, 48> text = {};
    return {text.data(),
            std::to_chars(text.begin(), text.end(), value, std::chars_format::general, digits).ptr};
  }
}
