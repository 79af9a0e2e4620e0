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

  /// A section `Contact N` of a parameter file.
  struct ContactSettings
  {
    std::string section;                     ///< Such as "Contact 1".
    std::string name;                        ///< `Name`.
    ContactType type = ContactType::thermal; ///< `Type`.
    Expression bias{{"t"}, ""};              ///< `Bias`, in V.
    std::optional<double> barrier = {};      ///< `Barrier`, in eV.

    /// Bind the members to their keys.
    void declare(Parameters &parameters);

    /// Throw an InputError unless the contact has a barrier exactly if its type needs one.
    void check() const;
  };
}
