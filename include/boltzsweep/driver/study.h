#pragma once

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/driver/configuration.h>
#include <boltzsweep/output/log.h>
#include <boltzsweep/output/output_directory.h>
#include <boltzsweep/output/record.h>
#include <boltzsweep/solvers/status.h>

#include <optional>
#include <set>

namespace boltzsweep
{
  /// Many runs from one parameter file: every combination of the values in its section `Scan`, each
  /// at every level of `Refinement/Levels`. MPI ranks, or groups of them, take the combinations as
  /// they become free.
  class Study
  {
  public:
    /// Check the keys and values of all cases. Throws an InputError. `file` is for messages.
    Study(const std::vector<Assignment> &assignments, std::string file);

    /// Whether the assignments ask for more than a plain run.
    bool is_wanted() const { return !axes.empty() || !levels.empty(); }

    /// Set every case up without running it. Throws an InputError for the first with bad input.
    void validate() const;

    /// Like validate(), but return the bytes that the largest case needs on its first mesh.
    double memory_needed() const;

    /// The same for each process of a `group` that shares the cases. All of them must call this.
    double memory_needed(const Communicator &group) const;

    /// The same, and describe the device of the first case in `log`.
    double memory_needed(const Communicator &group, Log &log) const;

    /// Split `ranks` into groups that each share one case at a time, and return this process's. In
    /// two dimensions a group has at least `ranks_per_case` processes, if there are so many, and
    /// there are no more groups than combinations. In one dimension each process is alone, and
    /// asking for more throws an InputError. All ranks must call this.
    Communicator group_in(const Communicator &ranks,
                          std::optional<unsigned int> ranks_per_case = {}) const;

    /// Whether the output directory holds the parameters of an earlier run or study.
    bool has_begun() const;

    /// Run the cases and write `study.csv` and `study.txt`. An unfinished study with the same
    /// parameters goes on; with `resumes`, a finished one is kept too. All ranks must call this.
    /// Cases may fail, as long as one converges: if none does, the status is `not_converged`, or an
    /// InputError is thrown if all have bad input.
    Status run(bool resumes, Log &log) const;

    /// The same with a `group` from group_in() that is not the default one.
    Status run(bool resumes, Log &log, const Communicator &group) const;

  private:
    struct Axis
    {
      Assignment assignment;
      std::vector<std::string> values;
    };

    // study_cases.cc: which cases there are.
    void add_axis(const Assignment &scan, const Parameters &keys);
    void review_cases();
    std::size_t n_levels() const { return levels.empty() ? 1 : levels.size(); }
    std::vector<Assignment> assignments_of(std::size_t combination, std::size_t level,
                                           Record &labels) const;
    std::filesystem::path directory_of(std::size_t combination, std::size_t level) const;
    std::vector<std::filesystem::path> input_files() const;
    double check_case(std::size_t index, const Communicator &group, Log *log = nullptr) const;
    bool is_sound(std::size_t index, const Communicator &group) const;
    void require_a_sound_case(const Communicator &group) const;

    // stored_study.cc: what an earlier start has left in the directory.
    std::string key_text() const;
    std::string checksum_text() const;
    bool is_stored() const;
    Study with_first_defaults() const;
    std::vector<Record> stored_rows(std::size_t combination) const;

    // study.cc and study_tables.cc: running the cases, and reporting on them.
    bool prepare(const OutputDirectory &held, bool resumes, Log &log) const;
    Status run_cases(const Communicator &group, Log &log) const;
    void run_combination(std::size_t combination, const Communicator &group, Log &log) const;
    Status write_tables(Log &log) const;

    std::string file;
    std::vector<Assignment> common;
    std::vector<Axis> axes;
    std::set<std::string> following_keys; // whose defaults follow a scanned key
    std::vector<double> levels;
    std::size_t n_combinations = 1;
    bool keeps_checkpoints = false;
    std::filesystem::path directory;
  };
}
