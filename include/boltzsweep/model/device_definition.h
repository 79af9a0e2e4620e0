#pragma once

#include <boltzsweep/model/device_settings.h>

namespace boltzsweep
{
  /// Any device in one or two dimensions, for a DeviceSolver. The members mean what the keys of the
  /// same names do (doc/parameters.md), and messages name them by those keys.
  struct DeviceDefinition
  {
    /// A contact. In two dimensions, those that share a name are one terminal.
    struct Contact
    {
      std::string name;                        ///< Of letters, digits and underscores.
      ContactType type = ContactType::thermal; ///< What it injects.
      Side side = Side::none;                  ///< Where it lies.
      std::optional<double> from = {};         ///< In µm along its side. Empty: from the start.
      std::optional<double> to = {};           ///< Likewise. Empty: to the end.
      std::optional<double> barrier = {};      ///< Of a Schottky contact or a gate, in eV.
      std::optional<Function> bias = {}; ///< In V. Empty: another's of its terminal, or else zero.
      std::optional<double> work_function = {};       ///< In eV, in place of the barrier.
      std::optional<double> richardson_constant = {}; ///< In A/cm²K².
      std::string section =
          {}; ///< Its name in messages. Empty: "Contact 1" for the first, and so on.
    };

    double length = 0.6;                   ///< Along x, in µm.
    std::optional<double> height = {};     ///< Along y, in µm. It gives the device two dimensions.
    Function doping = 1e16;                ///< Of x and y in µm, in cm⁻³; negative if p-type.
    std::optional<Function> mobility = {}; ///< In cm²/Vs. Empty: 1000, or with phonons silicon's.
    double temperature = 300;              ///< In K.
    Material material = {};                ///< The semiconductor.
    ScatteringModel scattering = ScatteringModel::relaxation; ///< How electrons collide.
    OxideSettings oxide = {};                                 ///< Only in two dimensions.

    /// One dimension has exactly two, the left one first.
    std::vector<Contact> contacts = {{"left", ContactType::thermal, Side::left},
                                     {"right", ContactType::thermal, Side::right}};

    std::optional<Function> acceptors = {};     ///< In cm⁻³, beside those in `doping`.
    std::optional<Function> hole_mobility = {}; ///< In cm²/Vs. Empty: silicon's.
    bool surface_scattering = false;            ///< Whether the oxides' interfaces scatter.
    QuantumCorrection quantum_correction = QuantumCorrection::none; ///< Of the electrons' energy.
  };
}
