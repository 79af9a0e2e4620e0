#include <boltzsweep/base/runtime.h>

#include "base/machine.h"

#include <deal.II/base/mpi.h>

#include <cstdlib>
#include <vector>

namespace boltzsweep
{
  namespace
  {
    // deal.II hands the command line to PETSc, which ends with a warning about every flag that is
    // not its own unless it is told otherwise.
    std::vector<char *> without_petsc_warning(const int argc, char **argv)
    {
      static char option[] = "-options_left";
      static char value[] = "false";
      std::vector<char *> words(argv, argv + argc);
      if (argc > 0) // before the user's words, which may overrule it
        words.insert(words.begin() + 1, {option, value});
      words.push_back(nullptr);
      return words;
    }
  }

  struct Runtime::Implementation
  {
    explicit Implementation(std::vector<char *> command_line) : words(std::move(command_line)) {}

    std::vector<char *> words;
    int argc = static_cast<int>(words.size()) - 1;
    char **argv = words.data();
    dealii::Utilities::MPI::MPI_InitFinalize mpi{argc, argv, 1};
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
    implementation = std::make_unique<Implementation>(without_petsc_warning(argc, argv));
    survey_machine();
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
