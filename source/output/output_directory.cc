#include <boltzsweep/output/output_directory.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/files.h>

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <vector>

namespace boltzsweep
{
  namespace fs = std::filesystem;

  namespace
  {
    bool is_result(const fs::path &file)
    {
      for (const char *pattern :
           {"summary.json", "history.csv", "profiles.csv", "residuals.csv", "parameters.prm",
            "distribution.pvd", "profiles.pvd", "distribution-[0-9]*.vtu", "profiles-[0-9]*.vtu",
            "study.csv", "study.txt", "case-[0-9][0-9][0-9][0-9]", "plot-*.png", "iv.csv",
            "doping-used.csv", "profiles-[0-9]*.csv", "checkpoint.h5", "checkpoint-previous.h5",
            "checkpoint-damaged.h5"})
        if (fnmatch(pattern, file.filename().c_str(), 0) == 0)
          return true;
      return false;
    }
  }

  OutputDirectory::OutputDirectory(fs::path directory) : path(std::move(directory))
  {
    std::error_code error;
    fs::create_directories(path, error);
    if (error)
      throw OutputError("cannot create " + path.string() + ": " + error.message());
    descriptor = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
      refuse_output(path);
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    {
      close(descriptor);
      throw OutputError("another run is writing to " + path.string() + "; choose another --output");
    }

    // What a killed run was writing.
    for (const fs::path &file : fs::directory_iterator(path, error))
      if (file.extension() == unfinished_suffix && is_result(file.stem()))
        fs::remove(file, error);
  }

  OutputDirectory::~OutputDirectory()
  {
    close(descriptor);
  }

  void OutputDirectory::set_results_aside(Log &log) const
  {
    try
    {
      std::vector<fs::path> results;
      for (const fs::path &file : fs::directory_iterator(path))
        if (is_result(file))
          results.push_back(file);
      if (results.empty())
        return;
      fs::path target;
      for (int n = 1; !fs::create_directory(target = path / ("earlier-" + std::to_string(n)));)
        ++n;
      for (const fs::path &file : results)
        fs::rename(file, target / file.filename());
      log.note("Moved earlier results to " + target.string());
    }
    catch (const fs::filesystem_error &error)
    {
      throw OutputError("cannot move the earlier results in " + path.string() + ": " +
                        error.code().message());
    }
  }
}
