#include <boltzsweep/driver/configuration.h>

#include "input/constants.h"
#include "input/plane_formulas.h"

#include <boltzsweep/input/text.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // Phonons and real contacts describe silicon to a few percent, so that is what the mesh aims
    // at, and in a plane more is seldom affordable. A steady state need only be solved well below
    // that, but time steps take differences of solutions.
    void settle_tolerances(Configuration &all)
    {
      constexpr double of_mesh = 0.01;
      if (!all.parameters.is_set("Mesh/Tolerance"))
        all.mesh.tolerance = of_mesh;
      if (all.parameters.is_set("Solver/Tolerance"))
        return;
      if (all.time.is_steady() || !all.voltages.empty())
        all.solver.tolerance = (all.is_plane() ? 0.1 : 0.01) * all.mesh.tolerance;
      else if (all.is_plane())
        all.solver.tolerance = 1e-3 * all.mesh.tolerance;
    }

    // Without phonons an iterate is small, and electrons that seldom collide need a long memory.
    void settle_depth(Configuration &all)
    {
      if (all.is_plane() && all.device.scattering == ScatteringModel::relaxation &&
          !all.parameters.is_set("Solver/Anderson depth") &&
          (all.time.is_steady() || !all.voltages.empty()))
        all.solver.anderson_depth = 40;
    }

    void declare_device(Configuration &all)
    {
      if (all.is_plane())
        all.device.declare_for_plane(all.parameters);
      else
        all.device.declare(all.parameters);
      all.mesh.declare_for_device(all.parameters);
      all.time.scheme = "steady";
      for (const char *start : {"Model/", "Boundary/Left potential", "Boundary/Right potential",
                                "Boundary/Inflow", "Boundary/Y type", "Mesh/X min", "Mesh/X max",
                                "Mesh/Y min", "Mesh/Y max", "Exact solution/"})
        all.parameters.refuse(start,
                              "this key needs Units = scaled; in physical units, the section "
                              "Device describes the problem");
      all.parameters.refuse("Device/Width", "a device has no width, since currents are for each cm "
                                            "of it; the size along y is Device/Height");
    }

    void declare_scaled_model(Configuration &all)
    {
      if (all.is_plane())
        all.model.declare_for_plane(all.parameters);
      else
        all.model.declare(all.parameters);
      all.time.scheme = "automatic";
      all.mesh.declare(all.parameters);
      for (const char *start : {"Device/", "Phonons/", "Contact ", "Oxide/", "Bias sweep/Contact",
                                "Mesh/Tolerance", "Mesh/Current floor"})
        all.parameters.refuse(start, "this key needs Units = physical");
    }

    void declare_exact_solution(Configuration &all)
    {
      if (all.is_plane())
      {
        extend_to_plane(all.exact_distribution);
        extend_to_plane(all.exact_field);
      }
      all.parameters.add("Exact solution/Distribution", all.exact_distribution,
                         "If given, the summary holds f's relative error as distribution_error.");
      const std::string help =
          "If given, the summary holds the field's relative error as field_error.";
      if (all.is_plane())
        all.parameters.add_components("Exact solution/Field", all.exact_field, all.exact_field_y,
                                      "As Ex; Ey. " + help);
      else
        all.parameters.add("Exact solution/Field", all.exact_field, help);
    }

    void refuse_keys_of_plane(Parameters &parameters)
    {
      const std::string cause = "this key needs Dimension = 2";
      for (const char *start : {"Device/Height", "Oxide/", "Boundary/Y type", "Mesh/Y ",
                                "Output/Momentum at", "Device/Table y ", "Device/Table surface"})
        parameters.refuse(start, cause);
      for (const std::string section : {"Contact 1/", "Contact 2/"})
        for (const char *name : {"Side", "From", "To"})
          parameters.refuse(section + name, cause);
      for (const char number : std::string("345678"))
        parameters.refuse(std::string("Contact ") + number + '/', cause);
    }
  }

  bool Configuration::applies_first(const Assignment &assignment)
  {
    const std::string key = folded(assignment.key);
    return key == "units" || key == "dimension" || key == folded(constants_key);
  }

  Configuration::Configuration(const std::vector<Assignment> &assignments)
  {
    parameters.add_choice("Units", units, {"scaled", "physical"},
                          "Scaled units have the section Model. Physical ones have Device, and are "
                          "µm, ps, V, cm^-3, cm/s, K and A/cm².");
    parameters.add_constants(constants_key,
                             "Named numbers, such as a=1, b=2*a, that every formula, number and "
                             "list may use.");

    parameters.add_choice(
        "Dimension", dimension, {"1", "2"},
        "Of space. In two dimensions formulas gain y, and have vx and vy in place of v.");

    // The units and the dimension decide which keys there are.
    for (const Assignment &assignment : assignments)
      if (const std::string key = folded(assignment.key); key == "units" || key == "dimension")
        parameters.apply(assignment);

    mesh.is_plane = is_plane();
    if (is_physical())
      declare_device(*this);
    else
      declare_scaled_model(*this);
    time.declare(parameters);
    parameters.add(
        "Bias sweep/Voltages", voltages,
        "Makes the run a sweep through the steady states at these biases, such as 0 : 0.05 : 1.5. "
        "They take the place of the bias or right potential, and of the section Time.");
    if (is_plane()) // where each iterate that is kept takes much memory
      solver.anderson_depth = 10;
    solver.declare(parameters);
    if (!is_physical())
      declare_exact_solution(*this);
    parameters.add("Refinement/Levels", refinement_levels,
                   "Makes the run a refinement study. Level L has 2^L times the cells each way, "
                   "and steps that many times shorter. Errors are against the exact solution, "
                   "or else the last level.",
                   {0, 16});
    if (is_plane())
      output.declare_for_plane(parameters);
    else
    {
      output.declare(parameters);
      refuse_keys_of_plane(parameters);
    }
    for (const char *key : {"Units", "Dimension", "Bias sweep/"})
      parameters.mark(key, KeyRole::fixed_on_resume);
    for (const char *key : {"Units", "Dimension", "Refinement/Levels"})
      parameters.mark(key, KeyRole::same_for_all_cases);

    std::vector<Assignment> ordered = assignments;
    std::stable_partition(ordered.begin(), ordered.end(), applies_first);
    for (const Assignment &assignment : ordered)
      parameters.apply(assignment);
    time.settle_defaults(parameters);
    device.settle_defaults();
    device.has_height = is_physical() && is_plane() && parameters.is_set("Device/Height");
    if (is_physical())
      device.mark_swept_keys(parameters);
    if (is_physical() && (is_plane() || device.has_real_physics()))
    {
      settle_tolerances(*this);
      settle_depth(*this);
    }
    for (const char *key : {"Solver/Least norm squared", "Solver/Greatest norm squared"})
      if (is_physical() && !parameters.value(key).empty())
        throw InputError(parameters.explain({key, "this key needs Units = scaled"}, ""));
  }
}
