#pragma once

#include <boltzsweep/input/parameter_file.h>

// The flags that print the keys on standard output.
namespace boltzsweep
{
  // Every key with its default, as a `.prm` file.
  void print_parameters();

  // Every key with the value that `assignments` give it. Throws an InputError.
  void print_in_format(const std::string &format, const std::vector<Assignment> &assignments);

  // The text of doc/parameters.md.
  void print_reference();
}
