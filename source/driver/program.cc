#include <boltzsweep/driver/program.h>

#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/base/version.h>
#include <boltzsweep/driver/simulation.h>
#include <boltzsweep/driver/study.h>
#include <boltzsweep/output/output_directory.h>

#include <boost/program_options.hpp>

#include <csignal>
#include <iostream>
#include <sstream>
#include <thread>

namespace boltzsweep
{
  namespace
  {
    namespace options = boost::program_options;

    struct Request
    {
      std::string file;
      std::vector<Assignment> assignments;
      bool only_validates = false;
      bool resumes = false;
      Log::Level log_level = Log::Level::everything;
    };

    int exit_status(const Status status)
    {
      if (status == Status::interrupted)
        return 128 + (pending_interrupt() != 0 ? pending_interrupt() : SIGTERM);
      return status == Status::converged ? 0 : 1;
    }

    int run_single(const Request &request, Log &log)
    {

      const Configuration configuration(request.assignments);
      try
      {
        Simulation simulation(configuration, log);
        if (request.resumes && !std::filesystem::is_directory(configuration.output.directory))
          throw InputError("--resume: there is no directory " + configuration.output.directory);
        const OutputDirectory directory(configuration.output.directory);
        if (!request.resumes)
          directory.set_results_aside(log);
        const Status status = request.resumes ? simulation.resume() : simulation.run();
        const auto number = [&](const char *name)
        { return short_text(std::get<double>(value_of(simulation.summary(), name)), 7); };
        log.note("Sweeps: " + number("sweeps") + "; currents: " + number("current_left") +
                 " (left), " + number("current_right") + " (right)" +
                 (configuration.is_physical() ? " A/cm^2" : ""));
        log.note("The results are in " + configuration.output.directory);
        return exit_status(status);
      }
      catch (const InputError &error)
      {
        throw InputError(configuration.parameters.explain(error, request.file));
      }
    }

    options::options_description flags()
    {
      options::options_description list("Usage: boltzsweep FILE.prm [flags]\n\nFlags");
      auto add = list.add_options();
      add("output", options::value<std::string>()->value_name("DIR"), "write the results to DIR");
      add("set", options::value<std::vector<std::string>>()->value_name("'Section/Key=value'"),
          "change a key; may be repeated");
      add("threads", options::value<int>()->value_name("N"),
          "use at most N threads; two can be busy");
      add("resume", "go on from the checkpoint in the output directory");
      add("validate", "check the input and write nothing");
      add("quiet", "print only warnings and errors");
      add("print-parameters", "print every key with its default, as a .prm file");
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
      for (std::string line; std::getline(text, line); is_shown = is_shown && line != "end")
        if (is_shown = is_shown || line == "subsection Device" || line == "subsection Mesh";
            is_shown)
          std::cout << (line.empty() ? "#" : "# ") << line << '\n';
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
      else if (given.count("print-parameters") > 0)
        print_parameters();
      else if (given.count("print-reference") > 0)
      {
        std::cout
            << "# Parameters\n\n`boltzsweep --print-reference` writes this page. Every key may "
               "be left out; [input.md](input.md) has the syntax.\n";
        const Configuration scaled;
        scaled.parameters.write_reference(std::cout);
        physical_defaults().parameters.write_reference(std::cout, ", in physical units",
                                                       &scaled.parameters);
      }
      else
        return false;
      return true;
    }

    Request request_from(const options::variables_map &given)
    {
      if (given.count("file") == 0)
        throw InputError("a parameter file is needed; see --help");
      Request request;
      request.file = given["file"].as<std::string>();
      request.assignments = read_parameter_file(request.file);
      if (given.count("set") > 0)
        for (const std::string &text : given["set"].as<std::vector<std::string>>())
          request.assignments.push_back(parse_assignment(text, "--set"));
      if (given.count("output") > 0)
        request.assignments.push_back(
            parse_assignment("Output/Directory=" + given["output"].as<std::string>(), "--output"));
      request.resumes = given.count("resume") > 0;
      request.only_validates = given.count("validate") > 0;
      request.log_level = given.count("quiet") > 0 ? Log::Level::warnings : Log::Level::everything;
      return request;
    }

    int run(int argc, char **argv)
    {
      options::options_description accepted = flags();
      accepted.add_options()("file", options::value<std::string>());
      options::positional_options_description positional;
      positional.add("file", 1);
      options::variables_map given;
      options::store(options::command_line_parser(argc, argv)
                         .options(accepted)
                         .positional(positional)
                         .style(options::command_line_style::unix_style ^
                                options::command_line_style::allow_guessing)
                         .run(),
                     given);
      if (print_information(given))
        return 0;
      const Request request = request_from(given);
      const int n_threads = given.count("threads") > 0 ? given["threads"].as<int>() : 0;
      if (given.count("threads") > 0 && n_threads < 1)
        throw InputError("--threads must be at least 1");

      const Runtime runtime(argc, argv);
      set_thread_limit(n_threads > 0            ? n_threads
                       : Runtime::n_ranks() > 1 ? 1
                                                : std::thread::hardware_concurrency());
      catch_interrupts();
      Log log(request.log_level);
      const Study study(request.assignments, request.file);
      if (request.only_validates)
      {
        study.validate();
        log.note(request.file + " is valid");
        return 0;
      }
      if (study.is_wanted())
        return exit_status(study.run(request.resumes, log));
      return Runtime::rank() == 0 ? run_single(request, log) : 0;
    }

    int fail(const std::string &message, const int status)
    {
      std::cerr << "boltzsweep: " << message << '\n';
      return status;
    }
  }

  int run_program(int argc, char **argv)
  {
    try
    {
      return run(argc, argv);
    }
    catch (const options::error &error)
    {
      return fail(error.what() + std::string("; see --help"), 2);
    }
    catch (const InputError &error)
    {
      return fail(error.what(), 2);
    }
    catch (const OutputError &error)
    {
      return fail(error.what(), 3);
    }
    catch (const std::filesystem::filesystem_error &error)
    {
      return fail("cannot write " + error.path1().string() + ": " + error.code().message(), 3);
    }
    catch (const std::bad_alloc &)
    {
      return fail("out of memory; use fewer Mesh/X cells or Mesh/V cells", 1);
    }
    catch (const std::exception &error)
    {
      return fail(error.what(), 1);
    }
  }
}
