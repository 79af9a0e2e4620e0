#include "driver/command_line/printed_keys.h"

#include <boltzsweep/driver/configuration.h>
#include <boltzsweep/input/text.h>

#include <deal.II/base/parameter_handler.h>

#include <iostream>
#include <set>
#include <sstream>

namespace boltzsweep
{
  namespace
  {
    Configuration physical_defaults()
    {
      return Configuration({parse_assignment("Units = physical", "")});
    }

    // Only what differs from one dimension is listed, and Contact 3 stands for the further ones.
    void print_reference_of_plane(const Configuration &scaled, const Configuration &physical)
    {
      const Assignment plane = parse_assignment("Dimension = 2", "");
      Configuration({plane}).parameters.write_reference(std::cout, ", in two dimensions",
                                                        &scaled.parameters);
      const Configuration device({plane, parse_assignment("Units = physical", "")});
      std::set<std::string> left_out;
      for (const std::string &key : device.parameters.keys())
        if (key >= "Contact 4/" && key < "Contact 9/")
          left_out.insert(key);
      device.parameters.write_reference(std::cout, ", in two dimensions and physical units",
                                        &physical.parameters, left_out);
      std::cout << "\nThe sections `Contact 4` to `Contact 8` have the keys of `Contact 3`. Each "
                   "of these contacts exists "
                   "once one of its keys differs from the default.\n";
    }
  }

  // The two systems of units exclude each other, so the second is in comments.
  void print_parameters()
  {
    Configuration().parameters.write(std::cout);
    std::stringstream text;
    physical_defaults().parameters.write(text);
    std::cout << "\n# With Units = physical, these take the place of Model, Boundary, Mesh and "
                 "Exact solution:\n";
    bool is_shown = false;
    for (std::string line; std::getline(text, line);)
    {
      if (line == "subsection Device" || line == "subsection Mesh")
        is_shown = true;
      if (is_shown)
        std::cout << (line.empty() ? "#" : "# ") << line << '\n';
      if (line == "end")
        is_shown = false;
    }
  }

  void print_in_format(const std::string &format, const std::vector<Assignment> &assignments)
  {
    if (format != "prm" && format != "json" && format != "xml")
      throw InputError("--format: " + in_quotes(format) + " is none of prm, json, xml");
    for (const Assignment &assignment : assignments)
      if (folded(assignment.key).rfind("scan/", 0) == 0)
        throw InputError(assignment.origin + ": " + assignment.key +
                         ": --format prints the keys of one run, and cannot print a scan");
    const Configuration configuration(assignments);
    if (format == "prm")
      return configuration.parameters.write(std::cout);
    using Handler = dealii::ParameterHandler;
    Handler handler;
    configuration.parameters.declare_to(handler);
    handler.print_parameters(std::cout, (format == "json" ? Handler::JSON : Handler::XML) |
                                            Handler::KeepDeclarationOrder);
  }

  void print_reference()
  {
    std::cout << "# Parameters\n\n`boltzsweep --print-reference` writes this page. Every key may "
                 "be left out; [input.md](input.md) has the syntax.\n";
    const Configuration scaled;
    scaled.parameters.write_reference(std::cout);
    const Configuration physical = physical_defaults();
    physical.parameters.write_reference(std::cout, ", in physical units", &scaled.parameters);
    print_reference_of_plane(scaled, physical);
  }
}
