#pragma once

#include "physics/contact.h"
#include "physics/fixed_charge.h"
#include "physics/holes.h"
#include "physics/interface.h"
#include "physics/scattering.h"
#include "physics/wall.h"

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/input/parameters.h>
#include <boltzsweep/meshing/grading.h>
#include <boltzsweep/meshing/mesh_settings.h>
#include <boltzsweep/model/model.h>
#include <boltzsweep/model/units.h>
#include <boltzsweep/output/output_settings.h>
#include <boltzsweep/output/record.h>
#include <boltzsweep/solvers/solver_settings.h>
#include <boltzsweep/time_stepping/time_settings.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  // What a run is to compute, checked and in the solver's units. Nothing here depends on a mesh.
  struct Setup
  {
    // What a problem has in two dimensions only.
    struct Plane
    {
      // The ends of an axis, with its faces between them.
      Vector breaks(const unsigned int axis) const
      {
        return with_faces({ends[axis][0], ends[axis][1]}, faces[axis]);
      }

      double extent(const unsigned int axis) const { return ends[axis][1] - ends[axis][0]; }

      // Each of these is by axis.
      std::array<std::array<double, 2>, 2> ends = {}; // of the semiconductor
      std::array<bool, 2> is_periodic = {};           // or else walls, but for the contacts
      std::array<Vector, 2> faces; // ascending: the junctions and the edges of the contacts
      std::array<std::array<Wall, 2>, 2> walls; // at both ends; an empty one is a mirror

      std::array<double, 2> oxide_thicknesses = {}; // below and above; zero if there is none
      double oxide_permittivity = 1;                // over the semiconductor's

      // The y components of Model::prescribed_field and of `exact_field`.
      Function prescribed_field_y, exact_field_y;

      std::vector<std::array<double, 2>> probes; // where f over the momenta is written
    };

    // The potential of a contact at a place on it. A sweep's `bias` takes the place of its own
    // terminal's.
    double contact_potential(const unsigned int contact, const double time,
                             const std::optional<double> bias, const double x = 0,
                             const double y = 0) const
    {
      const Contact &data = contacts[contact];
      const PhasePoint point = {x, y, 0, 0, time};
      return data.offset + data.added_offset.at(point) +
             (bias && data.terminal == swept_terminal ? *bias : data.bias.at(point));
    }

    // The model with a constant bias in the place of its right potential.
    Model at_bias(const double bias) const
    {
      Model biased = model;
      biased.right_potential = model.left_potential(0, 0, 0) + (bias + built_in_potential);
      return biased;
    }

    // The terminals between which the main current flows. They are the first two or more of these:
    // those with an n-type contact, with a p-type one, with either, and all but the gates.
    std::set<unsigned int> channel_terminals() const
    {
      std::array<std::set<unsigned int>, 4> choices;
      for (const Contact &contact : contacts)
      {
        if (contact.is_doped())
          for (const int k : {contact.is_p_type ? 1 : 0, 2})
            choices[k].insert(contact.terminal);
        if (!contact.is_gate())
          choices[3].insert(contact.terminal);
      }
      return *std::find_if(choices.begin(), choices.end() - 1,
                           [](const auto &choice) { return choice.size() >= 2; });
    }

    double bias_of(const Contact &contact, const double at_time,
                   const std::optional<double> swept_bias) const
    {
      return swept_bias && contact.terminal == swept_terminal ? *swept_bias
                                                              : contact.bias(0, 0, at_time);
    }

    // The highest bias of the channel's terminals less the lowest, with a sweep at `bias`.
    double channel_bias(const double at_time, const std::optional<double> bias) const
    {
      const std::set<unsigned int> channel = channel_terminals();
      std::set<double> values;
      for (const Contact &contact : contacts)
        if (channel.count(contact.terminal) > 0)
          values.insert(bias_of(contact, at_time, bias));
      return values.empty() ? 0 : *values.rbegin() - *values.begin();
    }

    // Whether all contacts that pass a current have the same bias.
    bool is_at_rest(const double at_time, const std::optional<double> bias) const
    {
      std::optional<double> first;
      for (const Contact &contact : contacts)
        if (!contact.is_gate())
        {
          const double own = bias_of(contact, at_time, bias);
          if (first && std::abs(own - *first) > 1e-12)
            return false;
          first = own;
        }
      return true;
    }

    // Whether a gate, a Schottky contact or a p-n junction can make the current exponentially
    // small.
    bool has_barrier() const
    {
      return holes || std::any_of(contacts.begin(), contacts.end(),
                                  [](const Contact &contact) { return !contact.is_doped(); });
    }

    // Whether the kinetic equation has coefficients that drift-diffusion gives at each bias.
    bool has_held_fields() const { return surface_scattering || density_gradient > 0; }

    // Whether a bias sweep takes the place of the contact's own bias.
    bool is_swept(const Contact &contact) const
    {
      return is_bias_sweep() && contact.terminal == swept_terminal;
    }

    bool is_bias_sweep() const { return !voltages.empty(); }

    bool is_steady() const { return time.is_steady() || is_bias_sweep(); }

    MeshSettings mesh;
    TimeSettings time; // with a real scheme in the place of the automatic one
    SolverSettings solver;
    OutputSettings output;
    Vector voltages; // of a bias sweep
    Model model;
    Units units;
    std::optional<Function> exact_distribution, exact_field;
    std::optional<Plane> plane; // in two dimensions
    Communicator ranks;         // the processes that share the run

    // The rest of the physics belongs to devices, in physical units.
    bool is_device = false;
    double length = 0;
    double built_in_potential = 0;
    Record bands;               // the summary's entries from which a band diagram follows
    double highest_density = 0; // of the doping and the contacts
    Vector samples;             // positions that are close enough to show every feature
    Vector junctions;           // where the doping or the mobility jumps
    Vector biases;              // a few that span those of the run, in ascending order
    std::string table_text;     // of a doping table, if there is one
    std::string table_note;     // how that table was read

    std::vector<FixedCharge> fixed_charges;

    std::optional<Holes> holes;  // if there are acceptors; the model's doping is then the net one
    double density_gradient = 0; // the quantum correction's constant; zero without it
    std::function<SurfaceScattering(const PhasePoint &)> surface_scattering; // may be empty

    // In one dimension a device has the left and the right contact, each a terminal of its own.
    std::vector<Contact> contacts;
    std::vector<std::string> terminals; // their names
    unsigned int swept_terminal = 1;    // that of `voltages` and `biases`

    // With phonons. The model's collision frequency is then only that of a relaxation with about
    // the same mobility, which serves to choose the mesh.
    std::optional<Scattering> scattering;
    std::function<Impurities(double x, double y)> impurities;

    // The first key that asks for more than the paper's model has, or nothing.
    std::string beyond_paper;

    // What is doubtful about the input, by a short name for the kind of doubt.
    std::map<std::string, std::string> warnings;

    // The values that the run uses where the keys left a choice, or that it took from a checkpoint.
    Parameters::Values chosen_values;
  };
}
