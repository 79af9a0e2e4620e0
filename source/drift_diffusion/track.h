#pragma once

#include "algorithms/bdf2_weights.h"
#include "drift_diffusion/comparison.h"
#include "output/archives.h"

#include <optional>
#include <utility>

namespace boltzsweep
{
  // The steps in time of a comparison, in either dimension. A Solution has the vectors of a
  // NetworkState, which are empty once the solver has failed.
  template <typename Solution>
  class DriftDiffusionTrack : public DriftDiffusionComparison
  {
  public:
    void step_to(const double time, const bool is_second_order) final
    {
      constexpr int most_halvings = 20;
      if (!has_failed() && !try_step(time, is_second_order, most_halvings))
        now = {};
    }

    void warn_if_failed(WarningList &warnings) const final
    {
      if (has_failed())
        warnings.add("drift-diffusion",
                     "The solver of Output/Drift-diffusion failed; its columns are empty.");
    }

    void serialize(Archive &archive) final
    {
      for (const auto &[name, solution] :
           {std::pair{"drift_diffusion/now/", &now}, {"drift_diffusion/before/", &before}})
      {
        const std::string group = name;
        archive.exchange(group + "density", solution->density);
        archive.exchange(group + "potential", solution->potential);
        exchange_unless_empty(archive, group + "holes", solution->holes);
        exchange_unless_empty(archive, group + "quantum", solution->quantum);
        serialize_currents(archive, group, *solution);
      }
      archive.exchange_number("drift_diffusion/now/time", time_now);
      archive.exchange_number("drift_diffusion/before/time", time_before);
    }

  protected:
    bool has_failed() const { return now.density.empty(); }

    // An implicit step from `now` to `time`, in which ∂t of a value is `rate` times its excess over
    // `history`. Empty if it fails.
    virtual std::optional<Solution> step(double time, double rate,
                                         const Solution &history) const = 0;

    virtual void serialize_currents(Archive &archive, const std::string &group,
                                    Solution &solution) const = 0;

    Solution now = {};
    double time_now = 0;

  private:
    // A step that fails is cut in two, and so are its halves.
    bool try_step(const double time, const bool is_second_order, const int halvings_left)
    {
      // A step that is this many times as long as the last one is taken by Euler's scheme.
      constexpr double most_step_ratio = 3;
      const double length = time - time_now;
      const double ratio =
          is_second_order && time_now > 0 && length < most_step_ratio * (time_now - time_before)
              ? length / (time_now - time_before)
              : 0;
      const auto [lag, rate] = Bdf2Weights(length, ratio);
      Solution history = now;
      for (Vector Solution::*const part : std::array<Vector Solution::*, 3>{
               &Solution::density, &Solution::potential, &Solution::holes})
        for (std::size_t k = 0; lag > 0 && k < (now.*part).size(); ++k)
          (history.*part)[k] += lag * ((now.*part)[k] - (before.*part)[k]);
      auto next = step(time, rate, history);
      if (!next)
        return halvings_left > 0 &&
               try_step(time - length / 2, /*is_second_order=*/false, halvings_left - 1) &&
               try_step(time, /*is_second_order=*/false, halvings_left - 1);
      before = std::exchange(now, std::move(*next));
      time_before = std::exchange(time_now, time);
      return true;
    }

    Solution before = {};
    double time_before = 0;
  };
}
