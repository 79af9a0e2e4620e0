#include "driver/command_line/command_line.h"

#include "input/file_contents.h"

#include <boltzsweep/base/version.h>
#include <boltzsweep/driver/configuration.h>
#include <boltzsweep/input/text.h>

#include <boost/program_options.hpp>
#include <deal.II/base/parameter_handler.h>

#include <iostream>
#include <sstream>

namespace boltzsweep
{
  namespace
  {
    namespace options = boost::program_options;

    options::options_description flags()
    {
      options::options_description list(
          "Usage: boltzsweep FILE.prm [flags]\n\nThe file may also be in JSON or XML.\n\nFlags");
      auto add = list.add_options();
      add("output", options::value<std::string>()->value_name("DIR"), "write the results to DIR");
      add("set", options::value<std::vector<std::string>>()->value_name("'Section/Key=value'"),
          "change a key; may be repeated");
      add("threads", options::value<int>()->value_name("N"),
          "use at most N threads in each process; by default the processes on a machine share out "
          "its cores");
      add("ranks-per-case", options::value<int>()->value_name("N"),
          "under mpirun, give each case of a study in two dimensions at least N processes");
      add("resume", "go on from the checkpoint in the output directory");
      add("resume-or-start", "go on from the checkpoint if there is one, and start otherwise");
      add("validate", "check the input and write nothing");
      add("quiet", "print only warnings and errors");
      add("print-parameters", "print every key with its default, as a .prm file");
      add("format", options::value<std::string>()->value_name("prm|json|xml"),
          "with --print-parameters: print in this format, with the values that FILE and --set "
          "give");
      add("print-reference", "print the parameter reference in Markdown");
      add("version", "print the version");
      add("help,h", "print this text");
      return list;
    }

    Configuration physical_defaults()
    {
      return Configuration({parse_assignment("Units = physical", "")});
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

    // The keys of the file, if there is one, and then those of the flags.
    FileContents input_from(const options::variables_map &given)
    {
      FileContents input;
      if (given.count("file") > 0)
        input = read_with_warnings(given["file"].as<std::string>());
      if (given.count("set") > 0)
        for (const std::string &text : given["set"].as<std::vector<std::string>>())
          input.assignments.push_back(parse_assignment(text, "--set"));
      if (given.count("output") > 0)
        input.assignments.push_back(
            parse_assignment("Output/Directory=" + given["output"].as<std::string>(), "--output"));
      return input;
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

    // Returns whether a flag asked for a text in place of a run.
    bool print_information(const options::variables_map &given)
    {
      if (given.count("help") > 0)
        std::cout << flags()
                  << "\nExit status: 0 done, 1 the solver failed, 2 bad input, 3 a file could not "
                     "be written,\n128 + the signal when interrupted.\n";
      else if (given.count("version") > 0)
        std::cout << "boltzsweep " << version() << '\n';
      else if (given.count("format") > 0)
      {
        if (given.count("print-parameters") == 0)
          throw InputError("--format needs --print-parameters");
        const FileContents input = input_from(given);
        for (const std::string &warning : input.warnings)
          std::cerr << "Warning: " << warning << '\n';
        print_in_format(folded(given["format"].as<std::string>()), input.assignments);
      }
      else if (given.count("print-parameters") > 0)
        print_parameters();
      else if (given.count("print-reference") > 0)
      {
        std::cout
            << "# Parameters\n\n`boltzsweep --print-reference` writes this page. Every key may "
               "be left out; [input.md](input.md) has the syntax.\n";
        const Configuration scaled;
        scaled.parameters.write_reference(std::cout);
        const Configuration physical = physical_defaults();
        physical.parameters.write_reference(std::cout, ", in physical units", &scaled.parameters);
        print_reference_of_plane(scaled, physical);
      }
      else
        return false;
      return true;
    }

    std::optional<unsigned int> count_from(const options::variables_map &given,
                                           const std::string &flag)
    {
      if (given.count(flag) == 0)
        return std::nullopt;
      if (given[flag].as<int>() < 1)
        throw InputError("--" + flag + " must be at least 1");
      return given[flag].as<int>();
    }

    Request request_from(const options::variables_map &given)
    {
      if (given.count("file") == 0)
        throw InputError("a parameter file is needed; see --help");
      Request request;
      request.file = given["file"].as<std::string>();
      FileContents input = input_from(given);
      request.assignments = std::move(input.assignments);
      request.warnings = std::move(input.warnings);
      request.may_start = given.count("resume-or-start") > 0;
      request.resumes = request.may_start || given.count("resume") > 0;
      request.only_validates = given.count("validate") > 0;
      request.log_level = given.count("quiet") > 0 ? Log::Level::warnings : Log::Level::everything;
      request.n_threads = count_from(given, "threads");
      request.ranks_per_case = count_from(given, "ranks-per-case");
      return request;
    }
  }

  std::optional<Request> read_command_line(int argc, char **argv)
  {
    options::options_description accepted = flags();
    accepted.add_options()("file", options::value<std::string>());
    options::positional_options_description positional;
    positional.add("file", 1);
    options::variables_map given;
    try
    {
      options::store(options::command_line_parser(argc, argv)
                         .options(accepted)
                         .positional(positional)
                         .style(options::command_line_style::unix_style ^
                                options::command_line_style::allow_guessing)
                         .run(),
                     given);
    }
    catch (const options::error &error)
    {
      throw InputError(error.what() + std::string("; see --help"));
    }
    if (print_information(given))
      return std::nullopt;
    return request_from(given);
  }
}
