#include "physics/phonon_mechanisms.h"

namespace boltzsweep
{
  Mechanisms mechanisms_of(const Crystal &crystal)
  {
    Mechanisms all;
    for (const Mechanisms &of_kind : {acoustic_phonons(crystal), intervalley_phonons(crystal)})
      all.insert(all.end(), of_kind.begin(), of_kind.end());
    return all;
  }
}
