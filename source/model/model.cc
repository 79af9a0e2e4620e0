#include <boltzsweep/model/model.h>

namespace boltzsweep
{
  bool Model::depends_on_time() const
  {
    const bool potentials = left_potential.depends_on_time() || right_potential.depends_on_time();
    const bool field =
        prescribed_field ? prescribed_field->depends_on_time() : !is_periodic() && potentials;
    return field || collision_frequency.depends_on_time() || source.depends_on_time() ||
           (!is_periodic() && inflow && inflow->depends_on_time());
  }
}
