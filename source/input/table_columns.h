#pragma once

#include "input/table_header.h"

namespace boltzsweep
{
  // The table of a file that holds the doping, and its two columns, counted from 0.
  struct TableColumns
  {
    TextTable table;
    TableHeader header;
    std::size_t x;
    std::size_t doping;

    // For the log, as in "column 2 'N (cm-3)'".
    std::string describe(std::size_t column) const;
  };

  // A choice is a number from 1, a heading, or empty. Throws an InputError where the choices and
  // the headings leave a doubt.
  TableColumns choose_columns(const std::vector<std::string> &lines, const std::string &name,
                              const std::string &x_choice, const std::string &doping_choice);

  // Those of a table over x and y, with the column of y. Empty if neither the choices nor the table
  // ask for two positions.
  std::optional<std::pair<TableColumns, std::size_t>>
  choose_map_columns(const std::vector<std::string> &lines, const std::string &name,
                     const std::string &x_choice, const std::string &y_choice,
                     const std::string &doping_choice);

  // Whether a heading is that of a depth below the surface.
  bool names_depth(const std::string &heading);
}
