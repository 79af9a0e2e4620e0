#include <boltzsweep/output/snapshots.h>

#include "discretization/triangulation.h"
#include "output/numbered_files.h"
#include "output/phase_space_patches.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/output/profiles.h>

#include <deal.II/numerics/data_out.h>

namespace boltzsweep
{
  namespace
  {
    const NumberedFiles phase_space_files = {"distribution", "vtu"};
    const NumberedFiles profile_files = {"profiles", "vtu"};

    void write_list(const std::filesystem::path &directory, const NumberedFiles &series,
                    const Vector &times)
    {
      const std::filesystem::path list = directory / (series.series + ".pvd");
      std::vector<std::pair<double, std::string>> files;
      for (const double time : times)
        files.emplace_back(time, series.name(files.size()));
      if (files.empty())
        std::filesystem::remove(list);
      else
        replace_file(list, [&files](std::ostream &out)
                     { dealii::DataOutBase::write_pvd_record(out, files); });
    }

    template <int dim>
    void write_series(dealii::DataOutInterface<dim> &data, const std::filesystem::path &directory,
                      const NumberedFiles &series, const Vector &times)
    {
      dealii::DataOutBase::VtkFlags flags;
      flags.time = times.back();
      flags.print_date_and_time = false;
#if DEAL_II_VERSION_GTE(9, 5, 0)
      flags.compression_level = dealii::DataOutBase::CompressionLevel::best_speed;
#else
      flags.compression_level = dealii::DataOutBase::VtkFlags::best_speed;
#endif
      data.set_flags(flags);

      replace_file(directory / series.name(times.size() - 1),
                   [&data](std::ostream &out) { data.write_vtu(out); });

      write_list(directory, series, times);
    }
  }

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
    for (const NumberedFiles *series : {&phase_space_files, &profile_files})
    {
      write_list(directory, *series, series == &profile_files || coarsening > 0 ? times : Vector());
      series->remove_from(times.size(), directory);
    }
  }

  void Snapshots::write(const State &state, const double label)
  {
    if (!times.empty() && times.back() == label)
      return;
    times.push_back(label);

    if (coarsening > 0)
    {
      PhaseSpacePatches phase_space(problem.mesh(), state.f, coarsening, units.density);
      write_series(phase_space, directory, phase_space_files, times);
    }

    dealii::Triangulation<1> line;
    make_triangulation(problem.mesh(), line);
    const std::vector<Record> rows = profiles_of(problem, state, units);
    std::vector<dealii::Vector<double>> columns(rows.front().size(),
                                                dealii::Vector<double>(rows.size()));
    dealii::DataOut<1> profiles;
    profiles.attach_triangulation(line);
    for (std::size_t k = 1; k < columns.size(); ++k) // the first is x
    {
      for (unsigned int i = 0; i < rows.size(); ++i)
        columns[k][i] = std::get<double>(rows[i][k].second);
      profiles.add_data_vector(columns[k], rows.front()[k].first,
                               dealii::DataOut<1>::type_cell_data);
    }
    profiles.build_patches();
    write_series(profiles, directory, profile_files, times);
  }
}
