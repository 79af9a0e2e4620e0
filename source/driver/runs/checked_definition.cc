#include "driver/runs/checked_definition.h"

#include "model/just_inside.h"
#include "model/place_text.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/predicate.hpp>

namespace boltzsweep
{
  namespace
  {
    const std::string given_by_program = "The program's input";

    // Those that decide which keys there are, and the defaults of the numerics.
    std::vector<Assignment> deciding_keys(const DeviceDefinition &device)
    {
      const bool is_thermal = std::all_of(device.contacts.begin(), device.contacts.end(),
                                          [](const DeviceDefinition::Contact &contact)
                                          { return contact.type == ContactType::thermal; });
      std::vector<Assignment> keys;
      for (const char *text :
           {"Units = physical", device.height ? "Dimension = 2" : "Dimension = 1",
            is_thermal ? "Contact 1/Type = thermal" : "Contact 1/Type = ohmic",
            device.scattering == ScatteringModel::phonons ? "Device/Scattering = phonons"
                                                          : "Device/Scattering = relaxation",
            device.quantum_correction == QuantumCorrection::none
                ? "Device/Quantum correction = none"
                : "Device/Quantum correction = density gradient"})
        keys.push_back(parse_assignment(text, given_by_program));
      return keys;
    }

    void check_value(Parameters &parameters, const std::string &key,
                     const std::optional<double> value)
    {
      if (value)
        parameters.apply({key, exact_text(*value), given_by_program, {}});
    }

    void check_ranges(const DeviceDefinition &device, const Numerics &numerics)
    {
      Configuration keys(deciding_keys(device));
      if (numerics.mesh.is_plane != keys.is_plane())
        throw InputError("Dimension", "the numerics were made for a device with another");
      keys.mesh = numerics.mesh;
      keys.solver = numerics.solver;
      keys.device.phonons = device.material.phonons;
      for (const std::string &key : keys.parameters.keys())
        for (const char *section : {"Mesh/", "Solver/", "Phonons/"})
          if (boost::starts_with(key, section))
            keys.parameters.apply({key, keys.parameters.value(key), given_by_program, {}});

      const auto &[bottom, top, permittivity] = device.oxide;
      const bool has_oxide = bottom != 0 || top != 0;
      if (has_oxide && !device.height)
        throw InputError("Device/Height", "a device with an oxide needs one");
      for (const auto &[key, value] : std::vector<std::pair<std::string, std::optional<double>>>{
               {"Device/Length", device.length},
               {"Device/Height", device.height},
               {"Device/Temperature", device.temperature},
               {"Device/Effective mass", device.material.effective_mass},
               {"Device/Permittivity", device.material.permittivity},
               {"Device/Band states", device.material.band_states},
               {"Device/Electron affinity", device.material.electron_affinity},
               {"Device/Band gap", device.material.band_gap},
               {"Device/Valence band states", device.material.valence_band_states},
               {"Device/Lifetime", device.material.lifetime},
               {"Oxide/Top thickness", has_oxide ? std::optional(top) : std::nullopt},
               {"Oxide/Bottom thickness", has_oxide ? std::optional(bottom) : std::nullopt},
               {"Oxide/Permittivity", has_oxide ? std::optional(permittivity) : std::nullopt}})
        check_value(keys.parameters, key, value);
    }

    void check_contact(const DeviceDefinition::Contact &contact, const std::optional<Side> end)
    {
      ContactSettings bound = {contact.section, contact.name};
      Parameters parameters;
      bound.declare_for_plane(parameters);
      for (const auto &[name, value] : {std::pair{"/From", contact.from},
                                        {"/To", contact.to},
                                        {"/Barrier", contact.barrier},
                                        {"/Work function", contact.work_function},
                                        {"/Richardson constant", contact.richardson_constant}})
        check_value(parameters, contact.section + name, value);
      if (const double bias = contact.bias.value_or(0.)(0, 0, 0); !std::isfinite(bias))
        refuse_value(contact.section + "/Bias", bias, Sign::any, "");
      if (end && (contact.type == ContactType::gate || contact.from || contact.to ||
                  (contact.side != Side::none && contact.side != end)))
        throw InputError(contact.section,
                         "a device without a height has a contact at its left end, then one at its "
                         "right end, and no gate");
    }

    Function admissible(const std::string &key, const Function &given, const Sign sign,
                        const DeviceDefinition &device)
    {
      const Function checked = Function::in_plane(
          [key, given, sign, is_plane = device.height.has_value()](const PhasePoint &point)
          {
            const double value = given.at(point);
            if (!is_admissible(value, sign))
              refuse_value(key, value, sign, place_text(point, is_plane));
            return value;
          },
          Function::Time::independent);
      if (given.depends_on_time())
        throw InputError(key, "it may not depend on the time");
      return just_inside(checked, device.length, device.height.value_or(0));
    }
  }

  Numerics::Numerics(const DeviceDefinition &device, const std::optional<double> tolerance)
  {
    std::vector<Assignment> keys = deciding_keys(device);
    if (tolerance)
      keys.push_back({"Mesh/Tolerance", exact_text(*tolerance), given_by_program, {}});
    const Configuration configuration(keys);
    mesh = configuration.mesh;
    solver = configuration.solver;
  }

  Statement statement_of(DeviceDefinition device, const Numerics &numerics,
                         const Communicator &ranks)
  {
    check_ranges(device, numerics);
    std::vector<DeviceDefinition::Contact> &contacts = device.contacts;
    if (contacts.size() < 2 || (!device.height && contacts.size() > 2))
      throw InputError("A device needs two contacts, and may have more only if it has a height");
    if (!device.height && folded(contacts[0].name) == folded(contacts[1].name))
      throw InputError("Contact 2/Name", "the two ends of a device need different names");
    for (std::size_t k = 0; k < contacts.size(); ++k)
    {
      if (contacts[k].section.empty())
        contacts[k].section = "Contact " + std::to_string(k + 1);
      check_contact(contacts[k], device.height ? std::nullopt : std::optional(Side(k)));
    }
    device.doping = admissible("Device/Doping", device.doping, Sign::any, device);
    if (device.acceptors)
      device.acceptors =
          admissible("Device/Acceptors", *device.acceptors, Sign::non_negative, device);
    if (device.hole_mobility)
      device.hole_mobility =
          admissible("Device/Hole mobility", *device.hole_mobility, Sign::positive, device);
    if (device.mobility)
      device.mobility = admissible("Device/Mobility", *device.mobility, Sign::positive, device);

    Statement statement = {{}, std::move(device)};
    statement.setup.ranks = ranks;
    statement.setup.mesh = numerics.mesh;
    statement.setup.solver = numerics.solver;
    statement.setup.time.scheme = "steady";
    return statement;
  }
}
