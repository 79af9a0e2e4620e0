#include "adaptivity/accuracy.h"

#include "output/terminal_columns.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  namespace
  {
    std::string current_text(const Setup &setup, const double current, const int n_digits)
    {
      return short_text(current, n_digits) + ' ' + current_unit_name(setup.plane.has_value());
    }

    std::string advice_on_cells(const Setup &setup, const MeshError &error, const bool is_of_v)
    {
      return std::string("Most of it comes from the ") +
             (is_of_v                                 ? "V"
              : setup.plane && error.share_of_y > 0.5 ? "Y"
                                                      : "X") +
             " cells. Raise their number in the section Mesh, or leave it to the program if "
             "memory allows.";
    }
  }

  std::string percent(const double share)
  {
    return short_text(100 * share, 2) + "%";
  }

  std::string describe_error(const Setup &setup, const Answer &answer, const MeshError &error)
  {
    if (!error.is_known())
      return "the current's error is unknown";
    const double of_profiles = std::max(error.profiles_in_x, error.profiles_in_v);
    return "the current's error is about " +
           current_text(setup, error.total() * answer.current_scale(), 2) +
           (error.of_charges > setup.mesh.tolerance
                ? ", and that of the charges " + percent(error.of_charges)
                : "") +
           (of_profiles > profile_tolerance(setup.mesh)
                ? ", and that of the profiles " + percent(of_profiles)
                : "");
  }

  std::string describe_accuracy(const Setup &setup, const Answer &answer, const MeshError &error)
  {
    if (answer.is_unresolved())
      return "the currents lie below " + current_text(setup, answer.least_resolved, 2) +
             ", the least that can be resolved";
    if (answer.is_at_rest && error.is_known() && error.of_charges > 0)
      return "no current flows, and the charges' error is about " + percent(error.of_charges);
    const bool is_below_floor = largest_magnitude(answer.currents) < answer.current_floor;
    return describe_error(setup, answer, error) +
           (error.is_known()
                ? ", or " + percent(error.total()) + " of " + (is_below_floor ? "the floor" : "it")
                : "");
  }

  void warn_of_mesh_error(const Setup &setup, const Answer &answer, const MeshError &error,
                          WarningList &warnings)
  {
    const double tolerance = setup.mesh.tolerance;
    if (setup.plane && error.is_known() && error.total() > tolerance)
      warnings.add("current",
                   "The mesh leaves an error of about " + percent(error.total()) +
                       " in the current, above Mesh/Tolerance. " +
                       advice_on_cells(setup, error, std::abs(error.of_v) > std::abs(error.of_x)));
    else
      warnings.check_current_error(error.total(), tolerance);
    if (error.of_charges > tolerance)
      warnings.add("charge", "The mesh leaves an error of about " + percent(error.of_charges) +
                                 " in the charges, above Mesh/Tolerance. " +
                                 advice_on_cells(setup, error, /*is_of_v=*/false));

    const double current = largest_magnitude(answer.currents);
    if (current < answer.current_floor && !answer.is_at_rest && !answer.is_unresolved() &&
        error.total() * answer.current_floor > tolerance * current)
      warnings.add("floor", "A current lies below Mesh/Current floor, " +
                                current_text(setup, answer.current_floor, 3) + ", and " +
                                describe_error(setup, answer, error) + ". Lower the floor.");
  }

  // The names do not begin as those of the terminals' columns do, which users' scripts add up.
  Record doubt_columns(const Answer &answer, const double error_of_charges)
  {
    return {{"error_of_charges", error_of_charges},
            {"imbalance", answer.imbalance},
            {"bound_on_currents", answer.is_unresolved() ? answer.least_resolved : std::nan("")}};
  }
}
