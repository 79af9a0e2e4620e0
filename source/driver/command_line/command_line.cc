#include "driver/command_line/command_line.h"

#include "driver/command_line/printed_keys.h"
#include "input/file_contents.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/version.h>
#include <boltzsweep/input/text.h>

#include <boost/program_options.hpp>

#include <iostream>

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
      add("validate", "check the input, describe the device, and write nothing");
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
        print_reference();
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
