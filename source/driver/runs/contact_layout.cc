#include "driver/runs/contact_layout.h"

#include "input/formula_names.h"
#include "meshing/plane_faces.h"
#include "output/terminal_columns.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    using GivenContact = DeviceDefinition::Contact;

    std::string title_of(const GivenContact &contact)
    {
      return contact.section + " (" + in_quotes(contact.name) + ")";
    }

    void place_on_side(const GivenContact &given, const Setup::Plane &plane, Contact &contact)
    {
      if (given.side == Side::none)
        throw InputError(given.section + "/Side",
                         title_of(given) + " needs a side: left, right, bottom or top");
      contact.axis = given.side == Side::bottom || given.side == Side::top ? 1 : 0;
      contact.side = given.side == Side::right || given.side == Side::top ? 1 : 0;

      const double extent = plane.ends[1 - contact.axis][1];
      const double gap = same_position * extent;
      const auto on_side = [&](const double position, const std::string &key)
      {
        if (position < -gap || position > extent + gap)
          throw InputError(given.section + key, short_text(position, 10) + " is off the side of " +
                                                    in_quotes(given.name) +
                                                    ", which runs from 0 to " +
                                                    short_text(extent, 10) + " um");
        return position < gap ? 0 : position > extent - gap ? extent : position;
      };
      contact.from = on_side(given.from.value_or(0), "/From");
      contact.to = on_side(given.to.value_or(extent), "/To");
      if (contact.to - contact.from <= 2 * gap)
        throw InputError(given.section + (given.to ? "/To" : "/From"),
                         in_quotes(given.name) + " has no length: From must lie below To");
    }

    void require_oxide(const GivenContact &gate, const Contact &placed, const Setup::Plane &plane)
    {
      if (placed.axis == 0)
        throw InputError(gate.section + "/Side",
                         "the gate " + in_quotes(gate.name) +
                             " needs an oxide, so it must lie on the top or the bottom");
      if (plane.oxide_thicknesses[placed.side] == 0)
        throw InputError(gate.section + "/Type",
                         "the gate " + in_quotes(gate.name) + " needs an oxide; set Oxide/" +
                             (placed.side == 0 ? "Bottom" : "Top") + " thickness");
    }

    void refuse_overlaps(const std::vector<GivenContact> &given, const Setup &setup)
    {
      for (std::size_t k = 0; k < given.size(); ++k)
        for (std::size_t earlier = 0; earlier < k; ++earlier)
        {
          const Contact &a = setup.contacts[k], &b = setup.contacts[earlier];
          const double from = std::max(a.from, b.from), to = std::min(a.to, b.to);
          if (a.axis == b.axis && a.side == b.side &&
              to - from > same_position * setup.plane->ends[1 - a.axis][1])
            throw InputError(given[k].section + (given[k].from ? "/From" : "/Side"),
                             in_quotes(a.name) + " overlaps " + title_of(given[earlier]) +
                                 " from " + short_text(from, 10) + " to " + short_text(to, 10) +
                                 " um");
        }
    }

    unsigned int terminal_of(const GivenContact &contact, std::vector<std::string> &terminals)
    {
      const std::string column = current_prefix + contact.name;
      if (contact.name.empty() || !is_name(column))
        throw InputError(contact.section + "/Name",
                         in_quotes(contact.name) +
                             " cannot name a column; use letters, digits and underscores");
      if (!is_terminal_current(folded(column)))
        throw InputError(contact.section + "/Name",
                         "the column " + column + " has another meaning; choose another name");
      for (unsigned int k = 0; k < terminals.size(); ++k)
        if (folded(terminals[k]) == folded(contact.name))
          return k;
      terminals.push_back(contact.name);
      return static_cast<unsigned int>(terminals.size() - 1);
    }

    bool are_same(const Function &a, const Function &b, const Vector &times)
    {
      return std::all_of(times.begin(), times.end(),
                         [&](const double time) { return a(0, 0, time) == b(0, 0, time); });
    }

    void share_biases(const std::vector<GivenContact> &given, const Vector &times, Setup &setup)
    {
      std::vector<const GivenContact *> sources(setup.terminals.size());
      std::vector<Function> biases(setup.terminals.size());
      for (std::size_t k = 0; k < given.size(); ++k)
      {
        if (!given[k].bias)
          continue;
        const unsigned int terminal = setup.contacts[k].terminal;
        biases[terminal] = *given[k].bias;
        if (sources[terminal] != nullptr &&
            !are_same(*sources[terminal]->bias, *given[k].bias, times))
          throw InputError(given[k].section + "/Bias",
                           "it differs from " + sources[terminal]->section +
                               "/Bias, but both belong to the terminal " +
                               in_quotes(given[k].name));
        sources[terminal] = &given[k];
      }
      for (Contact &contact : setup.contacts)
        contact.bias = biases[contact.terminal];
    }
  }

  void lay_out_contacts(const std::vector<GivenContact> &contacts, const Vector &times,
                        Setup &setup)
  {
    for (const GivenContact &given : contacts)
    {
      Contact &contact = setup.contacts.emplace_back();
      contact.name = given.name;
      contact.type = given.type;
      if (setup.plane)
      {
        place_on_side(given, *setup.plane, contact);
        if (given.type == ContactType::gate)
          require_oxide(given, contact, *setup.plane);
        contact.terminal = terminal_of(given, setup.terminals);
      }
      else
      {
        contact.terminal = contact.side = static_cast<unsigned int>(setup.terminals.size());
        setup.terminals.push_back(given.name);
      }
      ContactSettings metal = {given.section, given.name, given.type};
      std::tie(metal.barrier, metal.work_function, metal.richardson_constant) =
          std::tie(given.barrier, given.work_function, given.richardson_constant);
      metal.check();
    }
    if (setup.plane)
      refuse_overlaps(contacts, setup);
    if (setup.terminals.size() < 2)
      throw InputError("Contact 2/Name",
                       "all contacts share this name, but a device needs two terminals");
    share_biases(contacts, times, setup);
  }
}
