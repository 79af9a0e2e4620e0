#include <boltzsweep/paper_family/snapshots.h>

#include "output/cell_table.h"
#include "paper_family/results/phase_space_output.h"

#include <boltzsweep/paper_family/profiles.h>

namespace boltzsweep
{
  Snapshots::Snapshots(const Problem &problem, std::filesystem::path directory,
                       const unsigned int coarsening, Units units)
      : problem(problem),
        directory(std::move(directory)),
        coarsening(coarsening),
        units(std::move(units))
  {
  }

  void Snapshots::remove_later_files() const
  {
    VtuSeries(directory, phase_space_files).shorten_to(coarsening > 0 ? times : Vector());
    VtuSeries(directory, profile_files).shorten_to(times);
  }

  void Snapshots::write(const State &state, const double label)
  {
    if (!times.empty() && times.back() == label)
      return;
    times.push_back(label);

    if (coarsening > 0)
    {
      if (!phase_space)
        phase_space = std::make_shared<PhaseSpaceOutput>(problem.mesh(), coarsening);
      phase_space->write(state.f, units.density, VtuSeries(directory, phase_space_files), times);
    }
    write_cell_table(problem.mesh().nodes(), profiles_of(problem, state, units),
                     VtuSeries(directory, profile_files), times);
  }
}
