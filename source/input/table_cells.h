#pragma once

// From the lines of a file to the cells of its tables, and from two columns of cells to numbers.

#include <boltzsweep/input/table.h>

#include <optional>
#include <string_view>

namespace boltzsweep
{
  using Cells = std::vector<std::string>;

  // No position is above this in any unit, and no real doping stays below it.
  constexpr double least_peak_doping = 1e9;

  struct TextRow
  {
    Cells cells;
    unsigned int line;
  };

  // At least two rows, all with the same number of cells.
  struct TextTable
  {
    unsigned int header_start; // the first of the lines above the rows that belong to this table
    std::vector<TextRow> rows;

    std::size_t n_columns() const { return rows.front().cells.size(); }
  };

  [[noreturn]] void refuse_line(const std::string &name, unsigned int line,
                                const std::string &cause);

  // Refuse a table for the number of its columns, with `advice` on what to do.
  [[noreturn]] void refuse_columns(const TextTable &table, const std::string &name,
                                   const std::string &advice);

  // The cells between any of the `separators`, without their quotes.
  Cells cells_of(const std::string &text, std::string_view separators);

  Cells without_empty(Cells cells);

  // With a decimal point or comma.
  std::optional<double> number_of(std::string cell);

  // Whether the line is one name in quotes, with which Sentaurus starts each curve of a .plx file.
  bool is_curve_name(const std::string &line);

  // One table, or one for each named curve.
  std::vector<TextTable> tables_in(const std::vector<std::string> &lines, const std::string &name);

  // Two columns, counted from 0, in the order of the file.
  std::vector<TableRow> numbers_as_listed(const TextTable &table, std::size_t x_column,
                                          std::size_t value_column, const std::string &name);

  // The same by ascending x.
  std::vector<TableRow> numbers_of(const TextTable &table, std::size_t x_column,
                                   std::size_t value_column, const std::string &name);
}
