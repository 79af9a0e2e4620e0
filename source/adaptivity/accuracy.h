#pragma once

#include "calculation/family.h"

// What a steady run tells the user of the accuracy of a device's answer.
namespace boltzsweep
{
  std::string percent(double share);

  // Such as "the current's error is about 0.01 A/cm". That unit holds below the floor too.
  std::string describe_error(const Setup &setup, const Answer &answer, const MeshError &error);

  // The same with the relative error, or the bound on a current that is not resolved.
  std::string describe_accuracy(const Setup &setup, const Answer &answer, const MeshError &error);

  void warn_of_mesh_error(const Setup &setup, const Answer &answer, const MeshError &error,
                          WarningList &warnings);

  // The columns `error_of_charges`, `imbalance` and `bound_on_currents`.
  Record doubt_columns(const Answer &answer, double error_of_charges);
}
