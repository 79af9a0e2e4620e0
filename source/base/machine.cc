#include "base/machine.h"

#include "base/control_groups.h"

#include <boltzsweep/base/memory.h>

#include <mpi.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>

namespace boltzsweep
{
  namespace
  {
    int n_ranks_here = 1;
    int n_cores_of_rank = 1;
    double unused_addresses = 0;

    // The bytes of addresses that the libraries have mapped, but for which they use no memory.
    double count_unused_addresses()
    {
      double mapped = 0, resident = 0;
      std::ifstream("/proc/self/statm") >> mapped >> resident;
      return (mapped - resident) * double(sysconf(_SC_PAGESIZE));
    }

    // Only the shell's limit holds for each process by itself, and it counts addresses.
    double memory_for_one_of(const int n_processes)
    {
      double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
      bytes = std::min(bytes, control_group_memory_limit("/proc/self")) / n_processes;
      if (rlimit limit = {}; getrlimit(RLIMIT_AS, &limit) == 0)
        bytes = std::min(bytes, std::max(double(limit.rlim_cur) - unused_addresses, 0.));
      return bytes;
    }
  }

  bool was_launched()
  {
    for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"})
      if (std::getenv(name) != nullptr)
        return true;
    return false;
  }

  // A launcher or a batch system may have bound each rank to some of the cores.
  void survey_machine()
  {
    MPI_Comm here = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &here);
    MPI_Comm_size(here, &n_ranks_here);
    cpu_set_t own = {};
    cpu_set_t of_all = {};
    const bool is_known = sched_getaffinity(0, sizeof(own), &own) == 0;
    MPI_Allreduce(&own, &of_all, sizeof(own), MPI_BYTE, MPI_BOR, here);
    MPI_Comm_free(&here);
    n_cores_of_rank = is_known ? std::min(CPU_COUNT(&own), CPU_COUNT(&of_all) / n_ranks_here)
                               : int(std::thread::hardware_concurrency()) / n_ranks_here;
    n_cores_of_rank = int(std::min<double>(
        n_cores_of_rank, std::round(control_group_core_limit("/proc/self") / n_ranks_here)));
    unused_addresses = count_unused_addresses();
  }

  unsigned int share_of_cores()
  {
    return std::max(n_cores_of_rank, 1);
  }

  double share_of_memory()
  {
    return memory_for_one_of(n_ranks_here);
  }

  double usable_memory()
  {
    return memory_for_one_of(1);
  }
}
