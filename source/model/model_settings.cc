#include <boltzsweep/model/model_settings.h>

#include "input/plane_formulas.h"

#include <boltzsweep/input/parameters.h>

namespace boltzsweep
{
  ModelSettings::ModelSettings()
  {
    constants.epsilon = 0.056;
    constants.alpha = 0.129;
    constants.beta = 0.803;
  }

  void ModelSettings::declare(Parameters &parameters)
  {
    declare_keys(parameters, /*is_plane=*/false);
  }

  void ModelSettings::declare_for_plane(Parameters &parameters)
  {
    for (Expression *formula : {&doping, &collision_frequency, &source, &initial_distribution,
                                &prescribed_field, &inflow})
      extend_to_plane(*formula);
    for (Expression *potential : {&left_potential, &right_potential})
      *potential = Expression({"y", "t"}, potential->text());
    declare_keys(parameters, /*is_plane=*/true);
  }

  void ModelSettings::declare_keys(Parameters &parameters, const bool is_plane)
  {
    const Range scale = {1e-12, 1e12};
    parameters.add("Model/Epsilon", constants.epsilon, "The Knudsen number.", scale);
    parameters.add("Model/Alpha", constants.alpha,
                   "The thermal velocity; the Maxwellian's variance is its square.", scale);
    parameters.add("Model/Beta", constants.beta, "The acceleration is its square times the field.",
                   scale);
    parameters.add("Model/Gamma", constants.gamma,
                   "Poisson's equation has the factor (Gamma/Beta)^2.", {0, 1e12});
    parameters.add("Model/Zeta", constants.zeta, "The factor of the density in the charge.", scale);
    parameters.add("Model/Doping", doping, "The density of donors; not negative.");
    parameters.add("Model/Collision frequency", collision_frequency,
                   "Collisions happen at this over Epsilon squared; it may be zero.");
    parameters.add("Model/Source", source, "The rate q at which electrons are added.");
    parameters.add("Model/Initial distribution", initial_distribution,
                   "f at time zero. Empty: the doping times the Maxwellian.");
    if (is_plane)
      parameters.add_components(
          "Model/Prescribed field", prescribed_field, field_y,
          "The field, as Ex; Ey. One formula means Ey = 0. Empty: from Poisson's equation.");
    else
      parameters.add("Model/Prescribed field", prescribed_field,
                     "The field. Empty: from Poisson's equation.");
    parameters.add_choice(
        "Boundary/Type", constants.boundary, {"contacts", "periodic"},
        is_plane ? "The kind of the left and the right side. Periodic sides have no potentials and "
                   "no inflow."
                 : "The kind of both ends. Periodic ends use no other key of this section.");
    if (is_plane)
      parameters.add_choice("Boundary/Y type", y_type, {"automatic", "mirror", "periodic"},
                            "The kind of the bottom and the top side. Automatic: periodic if Type "
                            "is, and mirrors otherwise.");
    parameters.add("Boundary/Left potential", left_potential, "The potential of the left contact.");
    parameters.add("Boundary/Right potential", right_potential,
                   "The potential of the right contact.");
    parameters.add("Boundary/Inflow", inflow,
                   "f where it enters at a contact. Empty: the doping times the Maxwellian.");
    for (const char *section : {"Model/", "Boundary/"})
      parameters.mark(section, KeyRole::fixed_on_resume);
    parameters.mark("Boundary/Right potential", KeyRole::replaced_by_bias_sweep);
  }

  Model ModelSettings::model() const
  {
    const auto function = [this](const std::string &key, const Expression &formula, const Sign sign)
    { return checked_function(key, formula, sign, constants.epsilon); };
    Model model = constants;
    model.doping = function("Model/Doping", doping, Sign::non_negative);
    model.collision_frequency =
        function("Model/Collision frequency", collision_frequency, Sign::non_negative);
    model.source = function("Model/Source", source, Sign::any);
    model.left_potential = function("Boundary/Left potential", left_potential, Sign::any);
    model.right_potential = function("Boundary/Right potential", right_potential, Sign::any);
    if (!initial_distribution.empty())
      model.initial_distribution =
          function("Model/Initial distribution", initial_distribution, Sign::non_negative);
    if (!prescribed_field.empty())
      model.prescribed_field = function("Model/Prescribed field", prescribed_field, Sign::any);
    if (!inflow.empty())
      model.inflow = function("Boundary/Inflow", inflow, Sign::non_negative);
    return model;
  }

  bool ModelSettings::is_periodic_in_y() const
  {
    return y_type == "automatic" ? constants.is_periodic() : y_type == "periodic";
  }

  Function ModelSettings::prescribed_field_y() const
  {
    return field_y.empty() ? 0. : checked_function("Model/Prescribed field", field_y, Sign::any);
  }
}
