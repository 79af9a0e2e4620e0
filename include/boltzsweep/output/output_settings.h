#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace boltzsweep
{
  class Parameters;

  /// The section `Output` of a parameter file. Each member holds the key that is named beside it,
  /// and doc/parameters.md explains the keys.
  struct OutputSettings
  {
    std::string directory = "output";                        ///< `Directory`.
    bool writes_vtu = true;                                  ///< `Write VTU`.
    std::optional<double> snapshot_interval;                 ///< `Snapshot interval`.
    bool writes_residuals = false;                           ///< `Write residuals`.
    bool writes_weighted_norms = false;                      ///< `Write weighted norms`.
    unsigned int coarsening = 1;                             ///< `Phase-space coarsening`.
    unsigned int checkpoint_interval = 0;                    ///< `Checkpoint interval`.
    bool compares_with_drift_diffusion = false;              ///< `Drift-diffusion`.
    std::vector<std::array<double, 2>> momentum_points = {}; ///< `Momentum at`.

    /// Bind the members to their keys.
    void declare(Parameters &parameters);

    /// The same for two dimensions.
    void declare_for_plane(Parameters &parameters);
  };
}
