#pragma once

#include "calculation/setup.h"

#include <boltzsweep/output/record.h>

// The charges of a device's terminals, and the limits below which charges and currents count as
// zero.
namespace boltzsweep
{
  // Turns a number of electrons into a charge, in C/cm of depth in a plane and C/cm² on a line.
  double charge_unit(const Setup &setup);

  // The NAME in a terminal's columns. On a line the names are those of the ends.
  std::string column_name(const Setup &setup, std::size_t terminal);

  // `charge_NAME`.
  std::string charge_column(const Setup &setup, std::size_t terminal);
  Record charge_columns(const Setup &setup, const Vector &charges);

  // Whether the mesh is refined for a terminal's charge. That of a doped contact is only the end
  // of the field in a neutral layer, so those of gates and Schottky contacts count.
  bool has_capacitance(const Setup &setup, unsigned int terminal);

  // What the errors of those charges are relative to, in the user's unit. It is the largest of
  // them, but does not vanish with flat bands.
  double charge_scale(const Setup &setup, const Vector &charges, std::optional<double> bias);

  // The flux of the highest density across the whole device at the thermal velocity, which is its
  // unit. It is zero for a scaled problem.
  double densest_flux(const Setup &setup);

  // A smaller flux may be the round-off of that one.
  double least_resolved_flux(const Setup &setup);
}
