// The limits of memory and cores are found in mock trees of control groups, as batch systems and
// containers arrange them.

#include "../../source/base/control_groups.h"
#include "../tests.h"

#include <fstream>

namespace fs = std::filesystem;

namespace
{
  const fs::path tree = fs::absolute("mock tree");

  void write(const fs::path &file, const std::string &text)
  {
    fs::create_directories((tree / file).parent_path());
    std::ofstream(tree / file) << text << '\n';
  }

  // A line of the table of mounts, which shows `group` in `folder` of the tree.
  std::string mount(const std::string &group, const std::string &folder, const std::string &kind)
  {
    std::string line = "35 31 0:32 " + group + ' ';
    for (const char letter : (tree / folder).string())
      line += letter == ' ' ? "\\040" : std::string(1, letter);
    return line + " rw,relatime shared:9 - " + kind + '\n';
  }

  double limit(const std::string &groups, const std::string &mounts)
  {
    write("process/cgroup", groups);
    write("process/mountinfo", mounts);
    return boltzsweep::control_group_memory_limit(tree / "process");
  }

  void check_version_1()
  {
    const std::string kind = "cgroup cgroup rw,blkio,memory";
    const std::string no_limit = "9223372036854771712";
    write("one/memory.limit_in_bytes", no_limit);
    write("one/job/memory.limit_in_bytes", "3000");
    write("one/job/step/memory.limit_in_bytes", no_limit);
    write("one/other/memory.limit_in_bytes", "10");
    const std::string groups = "5:cpu:/other\n4:blkio,memory:/job/step\n0::/other";
    check(limit(groups, mount("/", "one", kind)) == 3000, "the job's limit holds for its step");
    check(limit(groups, mount("/job", "one/job", kind)) == 3000, "a container sees only its part");
    check(std::isinf(limit(groups, mount("/other", "one/other", kind))),
          "another group's limit does not count");
    check(std::isinf(limit(groups, mount("/", "one", "cgroup cgroup rw,cpu"))),
          "another controller's tree does not count");
    passed("version 1");
  }

  void check_version_2()
  {
    const std::string kind = "cgroup2 cgroup2 rw";
    const std::string whole = mount("/", "two", kind);
    write("two/job/memory.max", "5000000000");
    write("two/job/step/memory.max", "max");
    write("two/job/step/task:1/memory.max", "2000");
    write("two/job/wide/memory.max", "9000000000");
    check(limit("0::/job/step/task:1", whole) == 2000, "the group's own limit");
    check(limit("0::/job/step", whole) == 5e9, "a limit above a group without one");
    check(limit("0::/job/wide", whole) == 5e9, "a lower limit above the group's own");
    check(limit("0::/", mount("/", "two/job", kind)) == 5e9, "a container's namespace");
    check(std::isinf(limit("0::/", whole)), "no limit");
    passed("version 2");
  }

  void check_cores()
  {
    const auto cores = [](const std::string &groups, const std::string &mounts)
    {
      limit(groups, mounts);
      return boltzsweep::control_group_core_limit(tree / "process");
    };
    const std::string two = mount("/", "two", "cgroup2 cgroup2 rw");
    write("two/job/cpu.max", "250000 100000");
    write("two/job/step/cpu.max", "max 100000");
    check(cores("0::/job/step", two) == 2.5, "the job's share of the time");
    check(std::isinf(cores("0::/", two)), "no limit");

    const std::string one = mount("/", "one", "cgroup cgroup rw,cpu,cpuacct");
    write("one/cpu.cfs_quota_us", "-1");
    write("one/job/cpu.cfs_quota_us", "150000");
    write("one/job/cpu.cfs_period_us", "50000");
    check(cores("3:cpu,cpuacct:/job/step", one) == 3, "a quota in version 1");
    check(std::isinf(cores("3:cpu,cpuacct:/", one)), "no quota in version 1");
    passed("cores");
  }
}

int main()
{
  fs::remove_all(tree);
  check(std::isinf(boltzsweep::control_group_memory_limit(tree)), "a system without groups");
  check_version_1();
  check_version_2();
  check_cores();
  fs::remove_all(tree);
}
