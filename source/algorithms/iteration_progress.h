#pragma once

#include <boltzsweep/base/stopwatch.h>
#include <boltzsweep/solvers/solve_report.h>

#include <functional>

namespace boltzsweep
{
  // While it lives, it follows the iterations on its thread and shows how far a long one has come.
  // The error falls by about the same factor in each sweep, so its logarithm gives the share.
  class IterationProgress
  {
  public:
    // `show` gets a share between 0 and 1, which never falls, and the present error. `say` gets the
    // notes of tell().
    IterationProgress(std::function<void(double share, double error)> show,
                      std::function<void(const std::string &)> say);
    IterationProgress(const IterationProgress &) = delete;
    IterationProgress &operator=(const IterationProgress &) = delete;
    ~IterationProgress();

    // iterate() calls this after each sweep that does not end it.
    static void note(const IterationReport &report, double tolerance);

    // Say at once what recovery does next. If nothing follows the iterations, `report` keeps it.
    static void tell(SolveReport &report, const std::string &text);

  private:
    std::function<void(double, double)> show;
    std::function<void(const std::string &)> say;
    Stopwatch watch;
    double first_error = 0;
    double share = 0;
  };
}
