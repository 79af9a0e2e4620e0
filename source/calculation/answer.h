#pragma once

#include "base/magnitude.h"

#include <optional>

namespace boltzsweep
{
  // What users read of one state, in a form in which two solutions of a problem can be compared.
  struct Answer
  {
    // The averages of a quantity over each cell in space.
    struct Profile
    {
      Vector values;
      double floor = 0;           // a smaller value is compared with this, not with itself
      bool spans_decades = false; // then each cell is its own measure, and not the largest value
    };

    Vector currents;          // of the terminals, in the user's units
    double current_floor = 0; // the error of a smaller current is taken relative to this
    double loss = 0;          // the current that leaves the mesh through its largest speed
    bool is_at_rest = false;  // there is no bias, so the true currents are zero
    std::vector<Profile> profiles;

    // Of a device.
    Vector charges = {};       // of the terminals, in the user's units
    double imbalance = 0;      // the net current into all contacts, as measured at them
    double least_resolved = 0; // a smaller current is only known to be smaller

    // The mesh's own currents and charges, if those above are corrected for a part of its error.
    std::optional<std::pair<Vector, Vector>> uncorrected = {};

    // The largest current, or the floor if that is larger.
    double current_scale() const;

    bool is_unresolved() const
    {
      return !is_at_rest && largest_magnitude(currents) < least_resolved;
    }
  };

  // The largest relative difference between the currents of two answers.
  double current_distance(const Answer &answer, const Answer &reference);

  // The same for their profiles. The reference may have each cell cut in two.
  double profile_distance(const Answer &answer, const Answer &reference);
}
