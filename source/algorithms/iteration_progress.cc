#include "algorithms/iteration_progress.h"

#include <deal.II/base/exceptions.h>

#include <cmath>

namespace boltzsweep
{
  namespace
  {
    thread_local IterationProgress *follower = nullptr;
  }

  IterationProgress::IterationProgress(std::function<void(double, double)> show,
                                       std::function<void(const std::string &)> say)
      : show(std::move(show)),
        say(std::move(say))
  {
    Assert(follower == nullptr, dealii::ExcMessage("Only one may follow the iterations."));
    follower = this;
  }

  IterationProgress::~IterationProgress()
  {
    follower = nullptr;
  }

  void IterationProgress::note(const IterationReport &report, const double tolerance)
  {
    if (follower == nullptr || !std::isfinite(report.residual) || report.residual <= tolerance)
      return;
    if (report.residuals.size() == 1 || report.residual > follower->first_error)
      follower->first_error = report.residual;
    follower->share = std::fmax(follower->share, std::log(follower->first_error / report.residual) /
                                                     std::log(follower->first_error / tolerance));
    constexpr double seconds_of_patience = 3;
    if (follower->watch.seconds() > seconds_of_patience)
      follower->show(follower->share, report.residual);
  }

  void IterationProgress::tell(SolveReport &report, const std::string &text)
  {
    if (follower != nullptr)
      follower->say(text);
    else
      report.notes.push_back(text);
  }
}
