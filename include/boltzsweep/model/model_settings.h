#pragma once

#include <boltzsweep/input/expression.h>
#include <boltzsweep/model/model.h>

#include <array>

namespace boltzsweep
{
  class Parameters;

  /// The sections `Model` and `Boundary` of a parameter file.
  class ModelSettings
  {
  public:
    ModelSettings();

    /// Bind the members to their keys.
    void declare(Parameters &parameters);

    /// The same for two dimensions.
    void declare_for_plane(Parameters &parameters);

    /// The model that the keys describe.
    Model model() const;

    /// In two dimensions, whether the sides at the ends of y are periodic, and not mirrors.
    bool is_periodic_in_y() const;

    /// In two dimensions, the y component of the model's prescribed field.
    Function prescribed_field_y() const;

  private:
    void declare_keys(Parameters &parameters, bool is_plane);

    Model constants;
    std::string y_type = "automatic";
    Expression doping{{"x"}, "500 - 498*(smoothstep(0.08, 0.12, x) - smoothstep(0.48, 0.52, x))"};
    Expression collision_frequency{{"x", "t"}, "1"};
    Expression source{{"x", "v", "t", "epsilon"}, "0"};
    Expression initial_distribution{{"x", "v"}, ""};
    Expression prescribed_field{{"x", "t"}, ""};
    Expression field_y{{"x", "y", "t"}, ""};
    Expression left_potential{{"t"}, "0"};
    Expression right_potential{{"t"}, "1"};
    Expression inflow{{"x", "v", "t"}, ""};
  };
}
