#include "general_family/general_family.h"
namespace boltzsweep::general
{
  std::unique_ptr<Family> make_plane_family(const Setup &)
  {
    throw InputError("Dimension", "not yet");
  }
}
