#include "base/control_groups.h"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <limits>
#include <sstream>
#include <string>
#include <vector>

namespace boltzsweep
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr double unlimited = std::numeric_limits<double>::infinity();

    // How a version of control groups shows a limit.
    struct Version
    {
      std::string file_system;
      std::string controller; // version 2 has one hierarchy for all, and names none
      double (*limit_in)(const fs::path &folder);
    };

    bool lists(const std::string &names_with_commas, const std::string &name)
    {
      return (',' + names_with_commas + ',').find(',' + name + ',') != std::string::npos;
    }

    // The table of mounts writes a space or a backslash as a backslash and three octal digits.
    fs::path unescaped(std::string text)
    {
      for (std::size_t k = 0; k + 3 < text.size(); ++k)
        if (text[k] == '\\')
          text.replace(k, 4, 1, static_cast<char>(std::stoi(text.substr(k + 1, 3), nullptr, 8)));
      return text;
    }

    // Each line reads "number:controllers:group". The result is empty if none fits.
    fs::path own_group(const fs::path &process, const Version &version)
    {
      std::ifstream in(process / "cgroup");
      for (std::string number, controllers, group; std::getline(in, number, ':') &&
                                                   std::getline(in, controllers, ':') &&
                                                   std::getline(in, group);)
        if (lists(controllers, version.controller))
          return group;
      return {};
    }

    // A file may be missing, or say "max" or −1.
    double number_in(const fs::path &file)
    {
      double number = 0;
      return std::ifstream(file) >> number && number >= 0 ? number : unlimited;
    }

    double bytes_of_version_1(const fs::path &folder)
    {
      return number_in(folder / "memory.limit_in_bytes");
    }

    double bytes_of_version_2(const fs::path &folder)
    {
      return number_in(folder / "memory.max");
    }

    double cores_of_version_1(const fs::path &folder)
    {
      const double quota = number_in(folder / "cpu.cfs_quota_us");
      return quota == unlimited ? quota : quota / number_in(folder / "cpu.cfs_period_us");
    }

    double cores_of_version_2(const fs::path &folder)
    {
      double quota = 0, period = 0;
      return std::ifstream(folder / "cpu.max") >> quota >> period ? quota / period : unlimited;
    }

    // The least limit in `folder` and on the way from there down to `group`.
    double least_limit(fs::path folder, const fs::path &group, const Version &version)
    {
      if (group.empty() || *group.begin() == "..") // the folder shows other groups
        return unlimited;
      double limit = version.limit_in(folder);
      for (const fs::path &name : group)
      {
        folder /= name;
        limit = std::min(limit, version.limit_in(folder));
      }
      return limit;
    }

    double limit_of(const fs::path &process, const Version &version)
    {
      const fs::path group = own_group(process, version);
      double limit = unlimited;
      std::ifstream mounts(process / "mountinfo");
      for (std::string line; std::getline(mounts, line);)
      {
        // The fourth word is the group that a mount shows, and the fifth the folder where it does.
        // The last three are the file system, its source and its options.
        std::istringstream in(line);
        const std::vector<std::string> words(std::istream_iterator<std::string>(in), {});
        if (words.size() >= 10 && words[words.size() - 3] == version.file_system &&
            (version.controller.empty() || lists(words.back(), version.controller)))
          limit =
              std::min(limit, least_limit(unescaped(words[4]),
                                          group.lexically_relative(unescaped(words[3])), version));
      }
      return limit;
    }
  }

  double control_group_memory_limit(const fs::path &process)
  {
    return std::min(limit_of(process, {"cgroup", "memory", bytes_of_version_1}),
                    limit_of(process, {"cgroup2", "", bytes_of_version_2}));
  }

  double control_group_core_limit(const fs::path &process)
  {
    return std::min(limit_of(process, {"cgroup", "cpu", cores_of_version_1}),
                    limit_of(process, {"cgroup2", "", cores_of_version_2}));
  }
}
