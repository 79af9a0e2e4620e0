#pragma once

#include "output/result_names.h"

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/base/linear.h>

#include <deal.II/base/data_out_base.h>

namespace boltzsweep
{
  // The files NAME-0000.vtu, NAME-0001.vtu and so on, and NAME.pvd, which lists them with their
  // times for ParaView. Several processes write a piece each, which NAME-0000.pvtu joins.
  struct VtuNames
  {
    explicit VtuNames(const std::string &name)
        : list(name + ".pvd"),
          files(name, "vtu"),
          joined_files(name, "pvtu")
    {
    }

    ResultName list;
    NumberedFiles files, joined_files;
  };

  extern const VtuNames phase_space_files, profile_files;

  // Such a series in one directory.
  class VtuSeries
  {
  public:
    // The first `n_pieces` of `ranks` have a piece of each file.
    VtuSeries(std::filesystem::path directory, VtuNames names, Communicator ranks = {},
              unsigned int n_pieces = 1);

    // Write `data` as the file for the last of `times`. Those for the others are already there.
    template <int dim>
    void write(dealii::DataOutInterface<dim> &data, const Vector &times) const;

    // What the other processes call in the place of write().
    void write_no_piece() const;

    // Keep only the files for `times`. Only one process may call this.
    void shorten_to(const Vector &times) const;

  private:
    std::string list_text(const Vector &times, std::size_t first) const;
    void write_list(const Vector &times) const;
    bool extend_list(const Vector &times) const;

    std::filesystem::path directory;
    VtuNames names;
    std::filesystem::path list;
    Communicator ranks;
    unsigned int n_pieces;
  };
}
