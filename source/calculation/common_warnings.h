#pragma once

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/output/warning_list.h>
#include <boltzsweep/solvers/solve_report.h>

// The warnings that both families give.
namespace boltzsweep
{
  inline void warn_of_round_off(const SolveReport &report, WarningList &warnings)
  {
    if (report.is_at_round_off)
      warnings.add("round-off", "Round-off stopped the iteration at " +
                                    short_text(report.residual, 1) +
                                    "; Solver/Tolerance asks for more than the arithmetic gives.");
  }

  // A thermal contact injects a Maxwellian at rest, so it cannot give more than that one-way flux,
  // its `supply`. Warns if the `current` that it gives comes near. Both are in A/cm².
  inline void warn_of_contact_limit(const std::string &contact, const double current,
                                    const double supply, WarningList &warnings)
  {
    constexpr double limiting_share = 0.75;
    if (current > limiting_share * supply)
      warnings.add(
          "contact",
          "The " + contact + " contact limits the current: it can supply at most " +
              short_text(supply) +
              " A/cm^2, the thermal flux of its doping. For a contact that follows the "
              "current, set its Type to ohmic; or give that end a layer of higher doping.");
  }
}
