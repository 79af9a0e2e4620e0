#include "tables.h"

#include <boltzsweep/base/runtime.h>

#include <algorithm>
#include <cstdio>
#include <optional>
#include <set>
#include <string>

namespace
{
  using namespace boltzsweep;

  struct Part
  {
    const char *name;
    void (*print)();
    bool needs_runtime;
  };

  // Those that measure the memory of a child come first, while this process is small.
  constexpr Part parts[] = {{"processes", time_processes, false},
                            {"mesfet-meshes", time_mesfet_meshes, false},
                            {"mesfet-large", time_large_mesfet, false},
                            {"mesfet-parallel", time_parallel_mesfet, false},
                            {"curves", time_curves, true},
                            {"baseline", time_baseline, true},
                            {"sweeps", time_sweeps, true},
                            {"plane-sweeps", time_plane_sweeps, true},
                            {"solves", time_solves, true}};
}

int main(int argc, char **argv)
{
  const std::set<std::string> wanted(argv + 1, argv + argc);
  const auto is_named = [&wanted](const Part &part) { return wanted.count(part.name) > 0; };
  if (std::size_t(std::count_if(std::begin(parts), std::end(parts), is_named)) != wanted.size())
  {
    std::fputs("Usage: benchmark [PART]...\nThe parts, all of which run by default:", stderr);
    for (const Part &part : parts)
      std::fprintf(stderr, " %s", part.name);
    std::fputs("\n", stderr);
    return 2;
  }
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  std::optional<Runtime> runtime;
  for (const Part &part : parts)
    if (wanted.empty() || is_named(part))
    {
      if (part.needs_runtime && !runtime)
        runtime.emplace(argc, argv);
      part.print();
    }
}
