#include <boltzsweep/base/runtime.h>

#include <deal.II/base/mpi.h>

#include <cstdlib>

namespace boltzsweep
{
  namespace
  {
    bool was_launched()
    {
      for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"})
        if (std::getenv(name) != nullptr)
          return true;
      return false;
    }
  }

  struct Runtime::Implementation
  {
    Implementation(int &argc, char **&argv) : mpi(argc, argv, 1) {}

    dealii::Utilities::MPI::MPI_InitFinalize mpi;
  };

  Runtime::Runtime(int &argc, char **&argv)
  {
    // A lone process needs no daemon, no network and no survey of devices, which take Open MPI
    // longer to start than most runs last.
    if (!was_launched())
    {
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      // All lone processes would share one session folder, and delete it under each other.
      setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      setenv("OMPI_MCA_btl", "self", 0);
      setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio,-x86", 0);
    }
    implementation = std::make_unique<Implementation>(argc, argv);
  }

  Runtime::~Runtime() = default;

  int Runtime::largest(const int value)
  {
    return dealii::Utilities::MPI::max(value, MPI_COMM_WORLD);
  }

  unsigned int Runtime::rank()
  {
    return dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
  }

  unsigned int Runtime::n_ranks()
  {
    return dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  }
}
