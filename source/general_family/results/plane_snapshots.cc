#include "general_family/results/plane_snapshots.h"

#include "base/together.h"
#include "output/plane_field.h"

namespace boltzsweep::general
{
  namespace
  {
    const std::string probe_stem = "momentum-";
    const VtuNames files_of_any_probe(probe_stem + "[0-9]*");

    VtuSeries probe_series(const Setup &setup, const std::size_t probe)
    {
      return {setup.output.directory, VtuNames(probe_stem + std::to_string(probe + 1))};
    }

    // A process's cells, with the layers of oxide that adjoin them. Its rows and columns count from
    // its own corner.
    class Piece
    {
    public:
      explicit Piece(const SpaceMesh<2> &space)
          : space(space),
            own(space.partition.box_of(space.ranks.rank())),
            all(space.box_with_oxide)
      {
      }

      Vector nodes(const unsigned int axis) const
      {
        const auto start = space.nodes_with_oxide[axis].begin();
        return {start + all.first[axis], start + all.end[axis] + 1};
      }

      // The number among the process's cells, or nothing in an oxide.
      std::optional<std::size_t> cell(const std::size_t column, const std::size_t row) const
      {
        const SpaceMesh<2>::Position position = {
            unsigned(all.first[0] + column),
            unsigned(all.first[1] + row) - space.n_lower_oxide_layers}; // it wraps round below
        return own.contains(position) ? std::optional(own.index_of(position)) : std::nullopt;
      }

      // Oxides come in the order of the rows, without the semiconductor's.
      const SpaceMesh<2>::Element &element(const std::size_t column, const std::size_t row) const
      {
        if (const auto number = cell(column, row))
          return space.cells[*number];
        const bool is_above = all.first[1] + row >= space.n_lower_oxide_layers;
        return space.oxide_cells.at(row * own.extent(0) + column - (is_above ? own.size() : 0));
      }

    private:
      const SpaceMesh<2> &space;
      Box<2> own, all;
    };

    std::vector<PlaneField> fields_on(const Piece &piece, const Problem<2> &problem,
                                      const double *potential, const CellColumns &columns)
    {
      const double volts = problem.setup.model.thermal_potential();
      const auto find = [&columns](const std::string &name)
      {
        const auto found = std::find_if(columns.begin(), columns.end(),
                                        [&name](const auto &entry) { return entry.first == name; });
        return found == columns.end() ? nullptr : &found->second;
      };
      const auto by_cell = [&](const std::string &name, const double in_oxide) -> CornerValues
      {
        return [&piece, values = find(name), in_oxide](const std::size_t column,
                                                       const std::size_t row, unsigned int)
        {
          const auto cell = piece.cell(column, row);
          return cell ? (*values)[*cell] : in_oxide;
        };
      };
      const auto field_along = [&](const unsigned int axis) -> CornerValues
      {
        return [&piece, &problem, volts, potential, axis](const std::size_t column,
                                                          const std::size_t row, unsigned int)
        {
          const auto cell = piece.cell(column, row);
          return volts * (cell ? problem.field(potential, *cell, axis)
                               : SpaceMesh<2>::field(potential, piece.element(column, row), axis));
        };
      };

      const double missing = std::nan("");
      std::vector<PlaneField> fields = {
          {"material", {[&piece](const std::size_t column, const std::size_t row, unsigned int) {
             return piece.cell(column, row) ? 0. : 1.;
           }}},
          {"density", {by_cell("density", 0)}},
          {"potential",
           {[&piece, volts, potential](const std::size_t column, const std::size_t row,
                                       const unsigned int corner)
            { return volts * potential[piece.element(column, row).vertices[corner]]; }}},
          {"field", {field_along(0), field_along(1)}},
          {"current", {by_cell("current_x", 0), by_cell("current_y", 0)}},
          {"mean_velocity",
           {by_cell("mean_velocity_x", missing), by_cell("mean_velocity_y", missing)}},
          {"temperature", {by_cell("temperature", missing)}},
          {"doping", {by_cell("doping", 0)}}};
      for (const auto &[name, in_oxide] : {std::pair{"mean_energy", missing},
                                           {"hole_density", 0},
                                           {"recombination", 0},
                                           {"quantum_potential", missing}})
        if (find(name) != nullptr)
          fields.push_back({name, {by_cell(name, in_oxide)}});
      if (problem.holes)
        fields.push_back(
            {"hole_current", {by_cell("hole_current_x", 0), by_cell("hole_current_y", 0)}});
      return fields;
    }

    void write_probe(const Problem<2> &problem, const MomentumPlane &f, const VtuSeries &series,
                     const Vector &labels)
    {
      const double unit = problem.setup.units.density / problem.setup.model.temperature();
      const Vector nodes = phase_space_nodes(problem);
      const CornerValues values = [&](const std::size_t column, const std::size_t row,
                                      const unsigned int corner) {
        return unit * f.in_cell({column, row}, {double(corner & 1U), double(corner >> 1U)});
      };
      write_plane_fields(nodes, nodes, {{"f", {values}}}, series, labels);
    }
  }

  void write_plane_snapshot(const Problem<2> &problem, const State &state,
                            const PlaneElectrons &electrons, const Vector &labels)
  {
    const SpaceMesh<2> &space = problem.space;
    unsigned int n_pieces = 0; // the processes without cells are the last ones
    while (n_pieces < space.ranks.size() && space.partition.box_of(n_pieces).size() > 0)
      ++n_pieces;
    Assert(space.cells.empty() == (space.ranks.rank() >= n_pieces), dealii::ExcInternalError());

    const VtuSeries series(problem.setup.output.directory, profile_files, space.ranks, n_pieces);
    if (space.cells.empty())
      series.write_no_piece();
    else
    {
      const Piece piece(space);
      const CellColumns columns = profile_columns(problem, state, electrons.moments);
      const Vector potential = state.electrostatic(state.parts().potential);
      write_plane_fields(piece.nodes(0), piece.nodes(1),
                         fields_on(piece, problem, potential.data(), columns), series, labels);
    }
    together(space.ranks,
             [&]
             {
               for (std::size_t probe = 0; probe < electrons.at_probes.size(); ++probe)
                 if (const auto &f = electrons.at_probes[probe])
                   write_probe(problem, *f, probe_series(problem.setup, probe), labels);
             });
  }

  void shorten_plane_snapshots(const Setup &setup, const Vector &labels)
  {
    on_first_rank(setup.ranks,
                  [&]
                  {
                    VtuSeries(setup.output.directory, profile_files).shorten_to(labels);
                    for (std::size_t probe = 0; probe < setup.plane->probes.size(); ++probe)
                      probe_series(setup, probe).shorten_to(labels);
                  });
  }
}
