#include <boltzsweep/model/contact.h>

#include <boltzsweep/input/parameters.h>

namespace boltzsweep
{
  namespace
  {
    void finish_declaring(ContactSettings &contact, Parameters &parameters)
    {
      parameters.add(contact.section + "/Work function", contact.work_function,
                     "Of the metal, in eV, in place of Barrier.", {0, 10});
      parameters.add(contact.section + "/Richardson constant", contact.richardson_constant,
                     "Of a Schottky contact, in A/(cm² K²). Empty: the highest, which follows from "
                     "Band states and Effective mass, and is 263 with their defaults.",
                     Range::positive());
      parameters.mark(contact.section + '/', KeyRole::fixed_on_resume);
    }
  }

  void ContactSettings::declare(Parameters &parameters)
  {
    parameters.add(section + "/Name", name, "For Bias sweep/Contact and for messages.");
    parameters.add_choice(
        section + "/Type", type, {"thermal", "ohmic", "Schottky"},
        "A thermal contact injects its doping at rest, an ohmic one lets it drift "
        "with the current, and a Schottky contact emits over a barrier.");
    parameters.add(section + "/Bias", bias,
                   "In V, of t in ps. Empty: 0 on the left, and Device/Bias on the right.");
    parameters.add(section + "/Barrier", barrier,
                   "Of a Schottky contact, in eV: from the metal's Fermi level to the band's edge.",
                   {0, 3});
    finish_declaring(*this, parameters);
  }

  void ContactSettings::declare_for_plane(Parameters &parameters)
  {
    parameters.add(section + "/Name", name,
                   "Contacts that share a name are one terminal, with the column current_NAME.");
    parameters.add_choice(
        section + "/Type", type, {"thermal", "ohmic", "Schottky", "gate"},
        "A thermal contact injects its doping at rest, an ohmic one lets it drift "
        "with the current, and a Schottky contact emits over a barrier. A gate lies on an oxide.");
    parameters.add_choice(section + "/Side", side, {"left", "right", "bottom", "top", "none"},
                          "Where the contact lies. Every contact that is in use needs a side.");
    parameters.add(section + "/From", from, "Where it starts, in µm along its side. Empty: 0.");
    parameters.add(section + "/To", to, "Where it ends. Empty: at the end of its side.");
    parameters.add(section + "/Bias", bias,
                   "In V, of t in ps. Empty: that of another contact of its terminal, or else 0, "
                   "but Device/Bias for Contact 2's terminal.");
    parameters.add(
        section + "/Barrier", barrier,
        "Of a Schottky contact or a gate, in eV: from the metal's Fermi level to the band's edge. "
        "That is the work function less the electron affinity. Only a gate's may be negative.",
        {-3, 3});
    finish_declaring(*this, parameters);
  }

  void ContactSettings::check() const
  {
    if (!is_doped() && !barrier && !work_function)
      throw InputError(section + "/Type",
                       (type == ContactType::gate ? "a gate needs " : "a Schottky contact needs ") +
                           section + "/Barrier or Work function, in eV");
    if (barrier && work_function)
      throw InputError(section + "/Work function", "Barrier is set too; leave one of them empty");
    if (is_doped() && (barrier || work_function))
      throw InputError(section + (barrier ? "/Barrier" : "/Work function"),
                       "it needs " + section + "/Type = Schottky, or gate in two dimensions");
    if (type != ContactType::Schottky && richardson_constant)
      throw InputError(section + "/Richardson constant",
                       "it needs " + section + "/Type = Schottky");
    if (type == ContactType::Schottky && barrier.value_or(0) < 0)
      throw InputError(section + "/Barrier", "that of a Schottky contact cannot be negative; a "
                                             "metal without a barrier is an ohmic contact");
  }
}
