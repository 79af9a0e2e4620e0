#pragma once

#include "calculation/family.h"

namespace boltzsweep
{
  // Problems with any collision operator and any contacts, in one or two dimensions. Throws an
  // InputError if the setup asks for a method that only the paper's family has.
  std::unique_ptr<Family> make_general_family(const Setup &setup);

  namespace general
  {
    std::unique_ptr<Family> make_line_family(const Setup &setup);
    std::unique_ptr<Family> make_plane_family(const Setup &setup);

    // The bytes that each process of the run may use.
    double memory_for(const Setup &setup);

    // Throw an InputError if a process that needs these `bytes` on `grid` cannot fit in memory.
    void check_memory(const Setup &setup, double bytes, const Grid &grid);
  }
}
