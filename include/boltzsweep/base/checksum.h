#pragma once

#include <string>
#include <string_view>

namespace boltzsweep
{
  /// The CRC-32 of zlib, PNG and ZIP.
  class Checksum
  {
  public:
    /// Take in more bytes.
    void add(std::string_view bytes);

    /// Eight hexadecimal digits.
    std::string text() const;

  private:
    unsigned long value = 0;
  };
}
