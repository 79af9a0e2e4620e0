// The tables and the verdict of a finished study.

#include <boltzsweep/driver/study.h>

#include "driver/studies/study_files.h"
#include "output/terminal_columns.h"
#include "output/transfer_figures.h"

#include <boltzsweep/base/files.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    const ResultName short_table("study.txt");

    // A failed case has only a last good state, often the initial one, whose currents would pass
    // for results. Its own summary keeps them.
    Record without_false_currents(Record row)
    {
      if (value_of(row, "status") != Value("converged"))
        for (auto &[name, value] : row)
          if (is_current(name) || name.rfind("charge_", 0) == 0)
            value = "";
      return row;
    }

    std::size_t count_with(const std::vector<Record> &rows, const std::string &name,
                           const Value &value)
    {
      return std::count_if(rows.begin(), rows.end(),
                           [&](const Record &row) { return value_of(row, name) == value; });
    }
  }

  Status Study::write_tables(Log &log) const
  {
    std::vector<Record> rows;
    for (std::size_t combination = 0; combination < n_combinations; ++combination)
      for (const Record &row : stored_rows(combination))
        rows.push_back(without_false_currents(row));
    if (rows.size() < n_combinations * n_levels())
      throw OutputError("some cases have left no results in " + directory.string() +
                        "; all ranks must share that directory");
    std::vector<std::string> shown;
    for (const Axis &axis : axes)
      shown.push_back(axis.assignment.key);
    add_barrier_lowering(shown, rows);
    const std::vector<std::string> columns = columns_of(rows);

    shown.insert(shown.begin(), "case");
    const auto show = [&](const std::vector<std::string> &names)
    {
      std::copy_if(names.begin(), names.end(), std::back_inserter(shown),
                   [&](const std::string &name)
                   { return std::find(columns.begin(), columns.end(), name) != columns.end(); });
    };
    show({"level", "status", "sweeps", "residual"});
    if (Configuration(common).is_plane())
      std::copy_if(columns.begin(), columns.end(), std::back_inserter(shown), is_terminal_current);
    else
      show({"current_right"});
    show({"threshold_voltage", "subthreshold_slope", "dibl", "distribution_error",
          "distribution_rate", "field_error", "field_rate"});
    const std::string text = readable_table(rows, shown);
    replace_file(directory / short_table, [&text](std::ostream &out) { out << text; });

    CsvTable table;
    for (const Record &row : rows)
    {
      Record full;
      for (const std::string &name : columns)
        full.emplace_back(name, value_of(row, name));
      table.add(full);
    }
    table.write(directory / study_table);

    log.note("\n" + text + "The results are in " + directory.string());
    const std::size_t n_converged = count_with(rows, "status", "converged");
    if (count_with(rows, "status", "bad_input") == rows.size())
      throw InputError("every case has bad input; the first: " +
                       std::get<std::string>(value_of(rows.front(), "warnings")));
    if (n_converged == 0)
    {
      log.warn("No case has converged; see the column status of study.csv.");
      return Status::not_converged;
    }
    if (n_converged < rows.size())
      log.warn("Warning: some cases have failed; see the column status of study.csv.");
    else if (count_with(rows, "warnings", "") < rows.size())
      log.warn("Warning: some cases have warnings; see that column of study.csv.");
    return Status::converged;
  }
}
