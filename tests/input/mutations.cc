// A quick, seeded run of the fuzzer's checks on mutations of the examples. It also takes them
// through the keys, which the fuzzer does not link.

#include "../fuzz/readers.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/driver/study.h>

#include <random>

using namespace boltzsweep;

namespace
{
  std::mt19937 generator(11);

  std::string mutated(std::string text)
  {
    const std::vector<std::string> pieces = {"\n",
                                             "\r",
                                             ",",
                                             ";",
                                             ":",
                                             "=",
                                             "#",
                                             "\\",
                                             "(",
                                             ")",
                                             "-",
                                             "\"",
                                             "\t",
                                             "0",
                                             "1e999",
                                             "1e-320",
                                             "nan",
                                             "0/0",
                                             "1d3",
                                             "\nend\n",
                                             "\nsubsection Scan\n",
                                             "\ninclude mutation.prm\n",
                                             "\xff\xfe",
                                             "\u00a0",
                                             "\u2212",
                                             "\xe2",
                                             {'\0'}};
    for (auto n = 1 + generator() % 3; n > 0; --n)
    {
      const std::size_t place = generator() % (text.size() + 1);
      const std::size_t length = generator() % 12;
      if (const auto kind = generator() % 4; kind == 0)
        text.erase(place, length);
      else if (kind == 1)
        text.insert(place, text.substr(generator() % (text.size() + 1), 4 * length));
      else if (kind == 2)
        text.replace(place, 1, 1, char(generator()));
      else
        text.insert(place, pieces[generator() % pieces.size()]);
    }
    return text;
  }

  template <typename Read>
  void mutate(const std::string &example, const Read &read)
  {
    const std::string text = contents_of(SOURCE_DIR "/../../parameter_files/" + example);
    constexpr int n_trials = 400;
    int n_accepted = 0;
    for (int trial = 0; trial < n_trials; ++trial)
      n_accepted += accepts([&] { read(mutated(text)); }) ? 1 : 0;
    check(n_accepted > n_trials / 50 && n_accepted < n_trials * 9 / 10, "both outcomes occur");
    passed(example);
  }
}

int main()
{
  mutate("devices/implant.csv", read_as_table);
  for (const char *example : {"diode.prm", "landau_damping.prm", "devices/gaas_diode.prm"})
    mutate(example, [](const std::string &bytes)
           { Study(read_as_parameters(bytes, "mutation.prm"), "mutation.prm"); });
}
