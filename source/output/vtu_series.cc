#include "output/vtu_series.h"

#include "base/together.h"

#include <boltzsweep/base/files.h>

#include <fstream>
#include <sstream>

namespace boltzsweep
{
  const VtuNames phase_space_files("distribution");
  const VtuNames profile_files("profiles");

  VtuSeries::VtuSeries(std::filesystem::path folder, VtuNames file_names, Communicator ranks,
                       const unsigned int n_pieces)
      : directory(std::move(folder)),
        names(std::move(file_names)),
        list(directory / names.list),
        ranks(std::move(ranks)),
        n_pieces(n_pieces)
  {
    Assert(n_pieces > 0 && n_pieces <= this->ranks.size(), dealii::ExcInternalError());
  }

  // The text of a list that begins with the file number `first`. A resumed run may have
  // another number of processes, so only the directory knows which files are in pieces.
  std::string VtuSeries::list_text(const Vector &times, const std::size_t first) const
  {
    std::vector<std::pair<double, std::string>> entries;
    for (std::size_t k = first; k < times.size(); ++k)
    {
      const std::string joined = names.joined_files.name(k);
      entries.emplace_back(
          times[k], std::filesystem::exists(directory / joined) ? joined : names.files.name(k));
    }
    std::ostringstream text;
    text.imbue(std::locale::classic());
    dealii::DataOutBase::write_pvd_record(text, entries);
    return text.str();
  }

  void VtuSeries::write_list(const Vector &times) const
  {
    if (times.empty())
      std::filesystem::remove(list);
    else
      replace_file(list, [&](std::ostream &out) { out << list_text(times, 0); });
  }

  // Rewriting the list for each file would take time in proportion to the square of their number.
  // So one short write replaces its end, after checking that it is the expected one.
  bool VtuSeries::extend_list(const Vector &times) const
  {
    const std::size_t n = times.size();
    if (n < 2)
      return false;
    // Both ends begin with the entry before the new one. Each entry has a line of its own.
    std::string new_end = list_text(times, n - 2);
    new_end.erase(0, new_end.find("<DataSet"));
    const std::size_t new_line = new_end.find('\n');
    const std::string old_end =
        new_end.substr(0, new_line) + new_end.substr(new_end.find('\n', new_line + 1));
    const auto length = static_cast<std::streamsize>(old_end.size());

    std::fstream file(list, std::ios::in | std::ios::out | std::ios::binary);
    std::string found(old_end.size(), '\0');
    if (!file.seekg(-length, std::ios::end).read(found.data(), length) || found != old_end)
      return false;
    const std::uintmax_t old_size = file.tellg();
    file.seekp(-length, std::ios::end) << new_end;
    file.close();
    if (file)
      return true;

    // A full disk must leave a list that ParaView can read.
    std::filesystem::resize_file(list, old_size - old_end.size());
    std::ofstream(list, std::ios::app | std::ios::binary) << old_end;
    return false;
  }

  // These are the two points at which write() meets the other processes.
  void VtuSeries::write_no_piece() const
  {
    together(ranks, [] {});
    on_first_rank(ranks, [] {});
  }

  template <int dim>
  void VtuSeries::write(dealii::DataOutInterface<dim> &data, const Vector &times) const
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
    const std::size_t index = times.size() - 1;
    AssertIndexRange(ranks.rank(), n_pieces);
    const std::string own =
        ranks.size() == 1 ? names.files.name(index) : names.files.name(index, ranks.rank());
    together(ranks,
             [&] {
               replace_file(directory / own, [&data](std::ostream &out) { data.write_vtu(out); });
             });

    // A file is listed only when all its pieces are whole.
    on_first_rank(ranks,
                  [&]
                  {
                    std::vector<std::string> pieces;
                    for (unsigned int piece = 0; piece < n_pieces; ++piece)
                      pieces.push_back(names.files.name(index, piece));
                    if (ranks.size() > 1)
                      replace_file(directory / names.joined_files.name(index),
                                   [&](std::ostream &out) { data.write_pvtu_record(out, pieces); });
                    if (!extend_list(times))
                      write_list(times);
                  });
  }

  void VtuSeries::shorten_to(const Vector &times) const
  {
    write_list(times);
    names.joined_files.remove_from(times.size(), directory);
    names.files.remove_from(times.size(), directory);
  }

  template void VtuSeries::write(dealii::DataOutInterface<1> &, const Vector &) const;
  template void VtuSeries::write(dealii::DataOutInterface<2> &, const Vector &) const;
}
