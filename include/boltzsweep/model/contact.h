#pragma once

#include <boltzsweep/input/expression.h>

#include <optional>

namespace boltzsweep
{
  class Parameters;

  /// What a contact injects. Every contact absorbs the electrons that reach it.
  enum class ContactType
  {
    thermal,  ///< A Maxwellian at rest, with the density of the doping.
    ohmic,    ///< The same, but moving so that it carries the contact's own current.
    Schottky, ///< The Maxwellian that a metal emits over its barrier.
    gate      ///< Nothing: it lies on an oxide, and only sets the potential.
  };

  /// Whether a contact of that type injects its doping, as a thermal or an ohmic one does.
  inline bool injects_doping(const ContactType type)
  {
    return type == ContactType::thermal || type == ContactType::ohmic;
  }

  /// A side of a two-dimensional device.
  enum class Side
  {
    left,   ///< At x = 0.
    right,  ///< At the device's length.
    bottom, ///< At y = 0.
    top,    ///< At the device's height.
    none    ///< No side is chosen.
  };

  /// A section `Contact N` of a parameter file.
  struct ContactSettings
  {
    std::string section;                            ///< Such as "Contact 1".
    std::string name;                               ///< `Name`.
    ContactType type = ContactType::thermal;        ///< `Type`.
    Expression bias{{"t"}, ""};                     ///< `Bias`, in V.
    std::optional<double> barrier = {};             ///< `Barrier`, in eV.
    Side side = Side::none;                         ///< `Side`.
    std::optional<double> from = {};                ///< `From`, in µm along the side.
    std::optional<double> to = {};                  ///< `To`, in µm along the side.
    std::optional<double> work_function = {};       ///< `Work function`, in eV.
    std::optional<double> richardson_constant = {}; ///< `Richardson constant`, in A/cm²K².

    /// Bind the members to their keys.
    void declare(Parameters &parameters);

    /// The same for two dimensions.
    void declare_for_plane(Parameters &parameters);

    /// Whether the contact injects its doping.
    bool is_doped() const { return injects_doping(type); }

    /// Throw an InputError unless the contact has a barrier exactly if its type needs one. Only a
    /// gate's may be negative.
    void check() const;
  };
}
