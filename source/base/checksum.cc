#include <boltzsweep/base/checksum.h>

#include <zlib.h>

#include <cstdio>

namespace boltzsweep
{
  void Checksum::add(const std::string_view bytes)
  {
    if (!bytes.empty())
      value = crc32_z(value, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
  }

  std::string Checksum::text() const
  {
    char digits[17];
    std::snprintf(digits, sizeof(digits), "%08lx", value);
    return digits;
  }
}
