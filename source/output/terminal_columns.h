#pragma once

#include <boost/algorithm/string/predicate.hpp>

#include <string>

// How the tables and the log name the currents of the terminals.
namespace boltzsweep
{
  inline const std::string current_prefix = "current_";

  // Whether a column of the summary is any of the currents at the terminals.
  inline bool is_current(const std::string &column)
  {
    return (boost::starts_with(column, current_prefix) && column != "current_error") ||
           boost::starts_with(column, "total_" + current_prefix) ||
           boost::starts_with(column, "electron_" + current_prefix) ||
           boost::starts_with(column, "hole_" + current_prefix);
  }

  // Whether it is `current_NAME`, the kinetic current of a terminal.
  inline bool is_terminal_current(const std::string &column)
  {
    return is_current(column) && boost::starts_with(column, current_prefix) &&
           !boost::ends_with(column, "_drift_diffusion");
  }

  // For the log.
  inline std::string current_unit_name(const bool is_plane)
  {
    return is_plane ? "A/cm" : "A/cm^2";
  }
}
