#pragma once

#include "calculation/setup.h"
#include "general_family/bulk/velocity_curve.h"

// What drift-diffusion needs of the crystal and of the contacts, in either dimension.
namespace boltzsweep::general
{
  // The low-field mobility with phonons, in thermal units.
  double free_path_of(const Setup &setup, const Impurities &impurities);

  // The velocity-field curves of a device's materials, each computed when it is first needed.
  class VelocityCurves
  {
  public:
    enum class Accuracy
    {
      for_guess, // the lattice's curve, on a coarse mesh, serves for all dopings
      for_output // each kind of impurities has a curve of its own
    };

    // `setup` must have phonons, and must outlive this object.
    explicit VelocityCurves(const Setup &setup) : setup(setup) {}

    // The curve to take for those impurities, whose low-field mobility in thermal units is
    // `free_path`.
    const VelocityCurve &of(const Impurities &impurities, double free_path, Accuracy accuracy);

    const VelocityCurve &of_lattice();

  private:
    const Setup &setup;
    std::optional<VelocityCurve> lattice;
    std::map<std::pair<long, long>, VelocityCurve> by_kind;
  };

  // The mobility at each of `places`. It refers to `curves`.
  std::vector<Mobility> mobilities_at(const Setup &setup, const std::vector<PhasePoint> &places,
                                      VelocityCurves &curves, VelocityCurves::Accuracy accuracy);

  // See DriftDiffusionEquations::End.
  std::optional<double> exchange_velocity(const Setup &setup, unsigned int contact,
                                          VelocityCurves::Accuracy accuracy);

}
