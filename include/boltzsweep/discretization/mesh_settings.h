#pragma once

#include <boltzsweep/discretization/mesh.h>
#include <boltzsweep/input/expression.h>

namespace boltzsweep
{
  class Parameters;

  /// The section `Mesh` of a parameter file.
  class MeshSettings
  {
  public:
    /// Bind the members to their keys.
    void declare(Parameters &parameters);

    /// The mesh that they describe. Throws an InputError if a run on it cannot fit in memory.
    Mesh mesh() const;

  private:
    double x_min = 0;
    double x_max = 0.6;
    double v_max = 2;
    unsigned int n_x = 200;
    unsigned int n_v = 200;
    Element element = Element::Q1;
    Expression relative_width{{"x"}, ""};
  };
}
