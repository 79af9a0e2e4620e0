#include "child_process.h"

#include "../tests/tests.h"

#include <boltzsweep/base/stopwatch.h>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    std::vector<std::string> copy_environment()
    {
      std::vector<std::string> variables;
      for (char **variable = environ; *variable != nullptr; ++variable)
        variables.emplace_back(*variable);
      return variables;
    }

    // A child must not inherit what MPI adds later, or it would take itself for a rank of this run.
    const std::vector<std::string> first_environment = copy_environment();

    std::vector<char *> pointers_to(std::vector<std::string> &texts)
    {
      std::vector<char *> pointers(texts.size() + 1);
      std::transform(texts.begin(), texts.end(), pointers.begin(),
                     [](std::string &text) { return text.data(); });
      return pointers;
    }
  }

  Process run_child(std::vector<std::string> arguments, const int n_ranks)
  {
    namespace fs = std::filesystem;
    std::string directory = fs::temp_directory_path() / "boltzsweep-XXXXXX";
    check(mkdtemp(directory.data()) != nullptr, "a temporary directory is made");
    arguments.insert(arguments.begin(), {PROGRAM, "--output", directory});
    std::vector<std::string> environment = first_environment;
    if (n_ranks > 1)
    {
      arguments.insert(arguments.begin(), {"mpirun", "-n", std::to_string(n_ranks)});
      environment.insert(environment.end(),
                         {"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
                          "OMPI_MCA_hwloc_base_use_hwthreads_as_cpus=1"});
    }
    const std::vector<char *> command = pointers_to(arguments);
    const std::vector<char *> variables = pointers_to(environment);

    const Stopwatch watch;
    const pid_t child = fork();
    if (child == 0)
    {
      dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
      _exit(execvpe(command[0], command.data(), variables.data()));
    }
    int status = -1;
    rusage usage = {};
    wait4(child, &status, 0, &usage);
    Process process = {watch.seconds(), 1024e-6 * double(usage.ru_maxrss),
                       read_json(fs::path(directory) / "summary.json")};
    fs::remove_all(directory);
    check(status == 0, "the program succeeds");
    return process;
  }

  Process run_example(const std::string &name, const std::vector<std::string> &keys,
                      const int n_threads, const int n_ranks)
  {
    std::vector<std::string> arguments = {SOURCE_DIR "/parameter_files/" + name + ".prm",
                                          "--threads", std::to_string(n_threads)};
    for (const std::string &key : keys)
      arguments.insert(arguments.end(), {"--set", key});
    return run_child(arguments, n_ranks);
  }
}
