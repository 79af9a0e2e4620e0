#pragma once

#include <boltzsweep/base/linear.h>
#include <boltzsweep/output/record.h>

// The figures by which a transistor's transfer curve is judged. doc/output.md defines them.
namespace boltzsweep
{
  struct TransferCurve
  {
    Vector biases, currents; // of the gate in V, and of the drain in A/cm
    double gate_length;      // in µm
    double channel_bias;     // in V
    double least_resolved;   // a smaller current is only a bound
  };

  // A figure that the points do not show is NaN.
  Record transfer_figures(const TransferCurve &curve);

  // Add `dibl` to the summaries of a study that differ in one of the `keys`, and in their channel's
  // bias.
  void add_barrier_lowering(const std::vector<std::string> &keys, std::vector<Record> &rows);

  // A line for the log, or nothing if the summary has no figures.
  std::string describe_transfer(const Record &summary);
}
