#pragma once

// CODATA 2018, in SI units.
namespace boltzsweep::si
{
  constexpr double elementary_charge = 1.602176634e-19;
  constexpr double electron_mass = 9.1093837015e-31;
  constexpr double boltzmann_constant = 1.380649e-23;
  constexpr double reduced_planck_constant = 1.054571817e-34;
  constexpr double vacuum_permittivity = 8.8541878128e-12;

  constexpr double centimetre = 1e-2;
  constexpr double micrometre = 1e-6;
  constexpr double picosecond = 1e-12;

  constexpr double room_temperature = 300;
}

namespace boltzsweep
{
  // The flux of a Maxwellian in one direction, over its density and the thermal velocity: 1/√(2π).
  constexpr double one_way_flux = 0.3989422804014327;
}
