#include <boltzsweep/output/snapshots.h>

#include "discretization/triangulation.h"
#include "output/phase_space_patches.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/output/profiles.h>

#include <deal.II/numerics/data_out.h>

namespace boltzsweep
{
  namespace
  {
    std::string file_name(const std::string &series, const std::size_t index)
    {
      const std::string number = std::to_string(index);
      return series + "-" + std::string(4 - std::min<std::size_t>(4, number.size()), '0') + number +
             ".vtu";
    }

    template <int dim>
    void write_series(dealii::DataOutInterface<dim> &data, const std::filesystem::path &directory,
                      const std::string &series, const Vector &times)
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

      replace_file(directory / file_name(series, times.size() - 1),
                   [&data](std::ostream &out) { data.write_vtu(out); });

      std::vector<std::pair<double, std::string>> files;
      for (const double time : times)
        files.emplace_back(time, file_name(series, files.size()));
      replace_file(directory / (series + ".pvd"), [&files](std::ostream &out)
                   { dealii::DataOutBase::write_pvd_record(out, files); });
    }
  }

  Snapshots::Snapshots(const Problem &problem, std::filesystem::path directory,
                       const unsigned int coarsening)
      : problem(problem),
        directory(std::move(directory)),
        coarsening(coarsening)
  {
  }

  void Snapshots::write(const State &state)
  {
    if (!times.empty() && times.back() == state.time)
      return;
    times.push_back(state.time);

    if (coarsening > 0)
    {
      PhaseSpacePatches phase_space(problem.mesh(), state.f, coarsening, 1);
      write_series(phase_space, directory, "distribution", times);
    }

    dealii::Triangulation<1> line;
    make_triangulation(problem.mesh(), line);
    const std::vector<Record> rows = profiles_of(problem, state);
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
    write_series(profiles, directory, "profiles", times);
  }
}
