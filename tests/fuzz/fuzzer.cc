// The entry for libFuzzer; scripts/fuzz builds and runs it.

#include "readers.h"

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace boltzsweep;
  const std::string bytes(data, data + size);
  accepts([&] { read_as_table(bytes); });
  accepts([&] { read_as_parameters(bytes, "input.prm"); });
  return 0;
}
