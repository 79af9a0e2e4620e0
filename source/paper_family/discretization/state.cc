#include <boltzsweep/paper_family/state.h>

namespace boltzsweep
{
  void State::combine(const double a, const State &x, const double b, const State &y)
  {
    f.combine(a, x.f, b, y.f);
    for (std::size_t i = 0; i < unknowns.density.size(); ++i)
    {
      unknowns.density[i] = a * x.unknowns.density[i] + b * y.unknowns.density[i];
      unknowns.field[i] = a * x.unknowns.field[i] + b * y.unknowns.field[i];
    }
    for (std::size_t face = 0; face < face_flux.size(); ++face)
      face_flux[face] = a * x.face_flux[face] + b * y.face_flux[face];
  }

  void State::serialize(Archive &archive, const std::string &name)
  {
    archive.exchange_number(name + "/time", time);
    archive.exchange(name + "/f", f.column(0), f.size());
    archive.exchange(name + "/density", unknowns.density);
    archive.exchange(name + "/trace", unknowns.trace);
    archive.exchange(name + "/field", unknowns.field.data(), unknowns.field.size());
    archive.exchange(name + "/inflow", unknowns.inflow);
    archive.exchange(name + "/face_flux", face_flux.data(), face_flux.size());
    archive.exchange_number(name + "/loss_flux", loss_flux);
    archive.exchange(name + "/displacement_flux", displacement_flux.data(), 2);
  }
}
