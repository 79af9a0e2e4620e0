#include <boltzsweep/driver/simulation.h>

#include "driver/runs/fixed_keys.h"
#include "driver/runs/make_setup.h"
#include "driver/runs/saved_input.h"
#include "driver/runs/summary.h"
#include "paper_family/paper_calculation.h"

#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/driver/refinement.h>
#include <boltzsweep/input/text.h>
#include <boltzsweep/output/checkpoint.h>

namespace boltzsweep
{
  namespace
  {
    const ResultName summary_file("summary.json");
    const ResultName profiles_file("profiles.csv");

    std::string swept_datum(const Setup &setup)
    {
      if (!setup.is_device)
        return "Boundary/Right potential";
      return setup.plane || setup.swept_terminal == 0
                 ? "the bias of " + in_quotes(setup.terminals[setup.swept_terminal])
                 : "Device/Bias";
    }

    const PaperCalculation &of_paper_model(const Calculation &calculation)
    {
      if (const auto *paper = dynamic_cast<const PaperCalculation *>(&calculation))
        return *paper;
      throw std::logic_error("Only the paper's model has a State and a Mesh; read the profiles");
    }
  }

  struct Simulation::Implementation
  {
    Implementation(const Configuration &configuration, Log &log)
        : parameters(configuration.parameters),
          log(log),
          setup(make_setup(configuration)),
          directory(setup.output.directory),
          family(family_for(setup)),
          run(setup.is_steady() ? make_steady_run(setup, *family, log)
                                : make_transient_run(setup, *family, log))
    {
    }

    void serialize(Archive &archive)
    {
      serialize_fixed_keys(parameters, setup, archive);
      run->serialize(archive);
    }

    void save()
    {
      write_checkpoint(directory, [this](Archive &archive) { serialize(archive); });
    }

    void announce();
    Status advance_to_end();
    Status write_results(Status status);
    Status complete();

    const Parameters &parameters;
    Log &log;
    Setup setup;
    std::filesystem::path directory;
    std::unique_ptr<Family> family;
    std::unique_ptr<Run> run;
    Record summary;
  };

  void Simulation::Implementation::announce()
  {
    if (const std::string description = run->calculation().description(); !description.empty())
      log.note(description);
    if (setup.is_bias_sweep())
      log.note("Bias sweep: " + std::to_string(setup.voltages.size()) + " steady states from " +
               short_text(setup.voltages.front(), 6) + " to " +
               short_text(setup.voltages.back(), 6) + ", in place of " + swept_datum(setup) +
               " and the section Time");
  }

  Status Simulation::Implementation::advance_to_end()
  {
    const unsigned int interval = setup.output.checkpoint_interval;
    while (!run->is_finished())
    {
      if (const Status status = pending_interrupt() != 0 ? Status::interrupted : run->advance();
          status != Status::converged)
        return status;
      if (interval > 0 && run->progress().n_steps % interval == 0 && !run->is_finished())
      {
        save();
        run->write_tables();
      }
    }
    return Status::converged;
  }

  // The summary comes last: where it stands, the other files are whole.
  Status Simulation::Implementation::write_results(Status status)
  {
    // After an interrupt a kill may follow, so the checkpoint comes first. It also leaves out the
    // snapshot of a state at which the run merely stopped.
    if (status != Status::converged)
      save();
    run->write_snapshot();
    write_profiles(run->calculation(), directory / profiles_file);
    run->write_tables();
    if (status == Status::converged)
    {
      save();
      status = run->estimate_errors();
    }

    run->calculation().review_result(status, run->has_confirmed_profiles());
    for (const std::string &warning : run->calculation().warnings().all())
      log.warn("Warning: " + warning);
    summary = summary_of(setup, *run, status);
    write_json(directory / summary_file, summary);
    return status;
  }

  Status Simulation::Implementation::complete()
  {
    log.keep_in(directory);
    write_saved_input(parameters, setup);
    announce();
    Status status = Status::not_converged;
    try
    {
      status = advance_to_end();
    }
    catch (const InputError &) // in data at a time that the check before the run did not sample
    {
      write_results(status);
      throw;
    }
    status = write_results(status);
    if (status != Status::converged)
      log.warn(advice_for(setup, *run, status));
    return status;
  }

  Simulation::Simulation(const Configuration &configuration, Log &log)
      : implementation(new Implementation(configuration, log))
  {
  }

  Simulation::~Simulation() = default;

  Status Simulation::run()
  {
    return implementation->complete();
  }

  Status Simulation::resume()
  {
    Implementation &self = *implementation;
    try
    {
      read_checkpoint(
          self.directory, [&self](Archive &archive) { self.serialize(archive); }, self.log);
    }
    catch (const InputError &error)
    {
      throw ResumeError(error);
    }
    self.summary = read_json(self.directory / summary_file);
    if (self.run->is_finished() && value_of(self.summary, "status") == Value("converged") &&
        number_of(self.summary, "final_time") == self.run->calculation().time())
    {
      self.log.note("The run is finished; nothing is changed.");
      return Status::converged;
    }
    self.log.note("Going on after step " + std::to_string(self.run->progress().n_steps));
    for (const ResultName *name : {&summary_file, &profiles_file})
      std::filesystem::remove(self.directory / *name);
    self.run->remove_later_files();
    return self.complete();
  }

  double Simulation::memory_needed() const
  {
    return implementation->family->memory_needed(implementation->run->calculation().grid());
  }

  const Record &Simulation::summary() const
  {
    return implementation->summary;
  }

  std::vector<Record> Simulation::profiles() const
  {
    return implementation->run->calculation().profiles();
  }

  const State &Simulation::state() const
  {
    return of_paper_model(implementation->run->calculation()).state();
  }

  const Mesh &Simulation::mesh() const
  {
    return of_paper_model(implementation->run->calculation()).mesh();
  }

  Record errors_against(const Simulation &run, const Simulation &finer)
  {
    return run.implementation->run->calculation().errors_against(
        finer.implementation->run->calculation());
  }
}
