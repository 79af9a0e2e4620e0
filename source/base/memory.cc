#include <boltzsweep/base/memory.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace boltzsweep
{
  double usable_memory()
  {
    double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
    for (const char *file :
         {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
      if (double limit = 0; std::ifstream(file) >> limit)
        bytes = std::min(bytes, limit);
    if (rlimit limit = {}; getrlimit(RLIMIT_AS, &limit) == 0)
      bytes = std::min(bytes, double(limit.rlim_cur));
    return bytes;
  }
}
