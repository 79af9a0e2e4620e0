#include "input/table_cells.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  namespace
  {
    bool is_number(const std::string &cell)
    {
      return number_of(cell).has_value();
    }

    // Such as #REF!, #DIV/0! or #N/A, in any language.
    bool is_spreadsheet_error(const std::string &cell)
    {
      static const std::set<std::string> not_available = {"#N/A", "#NA", "#NV", "#N/D", "#N/B"};
      const auto is_lower_case = [](const char c) { return c >= 'a' && c <= 'z'; };
      return not_available.count(cell) > 0 ||
             (cell.size() > 2 && cell.front() == '#' &&
              (cell.back() == '!' || cell.back() == '?') &&
              std::none_of(cell.begin(), cell.end(), is_lower_case));
    }

    // Spreadsheets print #### and Fortran prints **** for a number that is too wide.
    bool is_overflow(const std::string &cell)
    {
      return cell.size() > 2 && cell.find_first_not_of("#*") == std::string::npos;
    }

    bool stands_for_number(const std::string &cell)
    {
      static const std::set<std::string> words = {"nan", "-nan", "inf",  "-inf",  "infinity",
                                                  "n/a", "na",   "null", "error", "-"};
      return is_spreadsheet_error(cell) || is_overflow(cell) || words.count(folded(cell)) > 0 ||
             cell.rfind("Err:", 0) == 0;
    }

    // Semicolons separate before blanks do, and blanks before commas, which are then decimal.
    Cells split_row(const std::string &text)
    {
      if (text.find_first_of(";|") != std::string::npos)
        return cells_of(text, ";|");
      Cells by_blanks = without_empty(cells_of(text, " \t"));
      const auto is_bare_value = [](const std::string &cell)
      {
        return cell.front() != ',' && cell.back() != ',' &&
               (is_number(cell) || stands_for_number(cell));
      };
      if (text.find(',') == std::string::npos ||
          (by_blanks.size() > 1 && is_bare_value(by_blanks[0]) && is_bare_value(by_blanks[1])))
        return by_blanks;
      return cells_of(text, ",");
    }

    // A row whose first number is lost may start like a comment.
    bool starts_with_lost_number(const std::string &text)
    {
      const Cells cells = without_empty(split_row(text));
      if (cells.size() < 2)
        return false;
      if (is_overflow(cells[0]))
        return std::all_of(cells.begin() + 1, cells.end(), is_number);
      return is_spreadsheet_error(cells[0]) && (is_number(cells[1]) || stands_for_number(cells[1]));
    }

    // A # right after a separator may start a cell instead.
    std::size_t start_of_comment(const std::string &text)
    {
      std::size_t start = text.find('#');
      while (start != std::string::npos && start > 0 && text[start - 1] != ' ')
      {
        const std::size_t end = text.find_first_of(",;|\"\t", start);
        if (!stands_for_number(trimmed(text.substr(start, end - start))))
          break;
        start = text.find('#', end);
      }
      return start;
    }

    // None for a comment or a blank row.
    Cells cells_in(const std::string &line)
    {
      std::string text = trimmed(plain_symbols(line));
      if (starts_with_lost_number(text))
        return split_row(text);
      if (text.find_first_of("%!*") == 0 || text.rfind("//", 0) == 0)
        return {};
      text = trimmed(text.substr(0, start_of_comment(text)));
      if (!text.empty() && text.front() == '{' && text.back() == '}') // Sentaurus prints Tcl lists
        text = text.substr(1, text.size() - 2);
      Cells cells = split_row(text);
      while (!cells.empty() && cells.back().empty())
        cells.pop_back();
      return cells;
    }

    bool starts_like_number(const std::string &cell)
    {
      const std::size_t start = cell.find_first_not_of("+-.,");
      return start != std::string::npos && cell[start] >= '0' && cell[start] <= '9';
    }

    // A title may start with a number, as in "300 K", but a row has two, even if they are damaged.
    bool looks_like_data(const Cells &cells)
    {
      if (cells.size() < 2)
        return false;
      if (is_spreadsheet_error(cells[0]) && is_spreadsheet_error(cells[1]))
        return true;
      const auto is_value = [](const std::string &cell)
      { return starts_like_number(cell) || (cell != "-" && stands_for_number(cell)); };
      return is_value(cells[0]) && is_value(cells[1]) &&
             (is_number(cells[0]) || is_number(cells[1]));
    }

    // Whether the row above the data is their first, with a fault, and not a title or their count.
    bool is_damaged_row(const Cells &cells, const TextTable &table)
    {
      if (cells.size() == 1)
        return number_of(cells[0]).value_or(double(table.rows.size())) != double(table.rows.size());
      const Cells below = without_empty(table.rows.front().cells);
      if (cells.size() != below.size())
        return false;
      const auto is_doping = [](const std::string &cell)
      { return number_of(cell).value_or(0) > least_peak_doping; };
      for (std::size_t k = 0; k < cells.size(); ++k)
        if (is_doping(cells[k]) && (k > 0 || is_doping(below[k])))
          return true;
      return is_number(cells[0]) && (cells[1] == "-" || folded(cells[1]).find_first_of("nie") ==
                                                            0); // none, invalid, error
    }

    // Blank rows may lie between the data and a first row that has lost one of its two cells.
    bool is_half_a_row(const Cells &cells)
    {
      if (cells.size() == 1) // a whole number may be a title
        return is_number(cells[0]) && cells[0].find_first_not_of("0123456789") != std::string::npos;
      return cells.size() == 2 && cells[0].empty() && is_number(cells[1]);
    }

    void add_damaged_first_row(TextTable &table, const std::vector<std::string> &lines)
    {
      for (unsigned int line = table.rows.front().line - 1; line >= table.header_start; --line)
        if (const Cells cells = cells_in(lines[line - 1]); !cells.empty())
        {
          const bool is_adjacent = line + 1 == table.rows.front().line;
          if (is_half_a_row(cells) || (is_adjacent && is_damaged_row(without_empty(cells), table)))
            table.rows.insert(table.rows.begin(), {cells, line});
          return;
        }
    }

    // Only a column that is empty in every row goes, so that no cell slips into another column.
    void drop_empty_columns(std::vector<TextRow> &rows)
    {
      std::vector<bool> is_used;
      for (const TextRow &row : rows)
      {
        is_used.resize(std::max(is_used.size(), row.cells.size()));
        for (std::size_t k = 0; k < row.cells.size(); ++k)
          is_used[k] = is_used[k] || !row.cells[k].empty();
      }
      for (TextRow &row : rows)
      {
        Cells kept;
        for (std::size_t k = 0; k < row.cells.size(); ++k)
          if (is_used[k])
            kept.push_back(row.cells[k]);
        row.cells = std::move(kept);
      }
    }

    void complete(TextTable &table, const std::vector<std::string> &lines, const std::string &name)
    {
      if (!table.rows.empty())
        add_damaged_first_row(table, lines);
      if (table.rows.size() < 2)
        throw InputError(name + ": the table needs at least two rows that start with two numbers");
      drop_empty_columns(table.rows);
      const std::size_t n_columns = std::max<std::size_t>(table.n_columns(), 2);
      for (const auto &[cells, line] : table.rows)
        if (cells.size() != n_columns)
          refuse_line(name, line,
                      std::none_of(cells.begin(), cells.end(), is_number)
                          ? in_quotes(trimmed(lines[line - 1])) +
                                " is not a row of numbers; start a comment with #"
                          : "there are " + std::to_string(cells.size()) + " fields, not " +
                                std::to_string(n_columns) +
                                "; fill each cell, and with decimal commas separate the cells by "
                                "semicolons");
    }

    // 1,000 is a thousand or one. Other numbers must show that the comma is the decimal mark.
    void refuse_unclear_marks(const std::vector<TextRow> &rows, const std::string &name)
    {
      const TextRow *with_comma = nullptr;
      bool has_point = false;
      bool is_decided = false;
      for (const TextRow &row : rows)
        for (const std::string &cell : row.cells)
        {
          if (!is_number(cell))
            continue;
          has_point = has_point || cell.find('.') != std::string::npos;
          const std::size_t comma = cell.find(',');
          if (comma == std::string::npos)
            continue;
          with_comma = with_comma != nullptr ? with_comma : &row;
          is_decided = is_decided || cell.size() != comma + 4 || cell[0] == '0' ||
                       cell.find_first_of("eEdD") != std::string::npos;
        }
      if (with_comma != nullptr && (has_point || !is_decided))
        refuse_line(name, with_comma->line,
                    "the comma may mark decimals or thousands; write all numbers with decimal "
                    "points and no thousands marks");
    }

    void put_in_order(std::vector<TableRow> &table, const std::string &name)
    {
      const bool descends = table.back().x < table.front().x;
      for (std::size_t k = 1; k < table.size(); ++k)
        if (descends ? table[k].x > table[k - 1].x : table[k].x < table[k - 1].x)
          refuse_line(name, table[k].line, "the positions must all ascend or all descend");
        else if (k > 1 && table[k].x == table[k - 2].x)
          refuse_line(name, table[k].line,
                      "this position stands three times; a step needs it twice");
      if (descends)
        std::reverse(table.begin(), table.end());
    }
  }

  void refuse_line(const std::string &name, const unsigned int line, const std::string &cause)
  {
    throw InputError(name + ":" + std::to_string(line) + ": " + cause);
  }

  void refuse_columns(const TextTable &table, const std::string &name, const std::string &advice)
  {
    refuse_line(name, table.rows.front().line,
                "there are " + std::to_string(table.n_columns()) + " fields; " + advice);
  }

  Cells cells_of(const std::string &text, const std::string_view separators)
  {
    Cells cells(1);
    bool is_quoted = false;
    for (const char c : text)
      if (c == '"')
        is_quoted = !is_quoted;
      else if (!is_quoted && separators.find(c) != std::string::npos)
        cells.emplace_back();
      else
        cells.back() += c;
    for (std::string &cell : cells)
    {
      if (!cell.empty() && (cell.front() == '\'' || cell.front() == '=')) // spreadsheets' text
        cell.erase(0, 1);
      cell = trimmed(cell);
    }
    return cells;
  }

  Cells without_empty(Cells cells)
  {
    cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
    return cells;
  }

  std::optional<double> number_of(std::string cell)
  {
    std::replace(cell.begin(), cell.end(), ',', '.');
    return parse_number(cell);
  }

  bool is_curve_name(const std::string &line)
  {
    const std::string text = trimmed(line);
    return text.size() > 2 && text.front() == '"' && text.find('"', 1) == text.size() - 1 &&
           !starts_like_number(text.substr(1));
  }

  std::vector<TextTable> tables_in(const std::vector<std::string> &lines, const std::string &name)
  {
    // Cameca's SIMS files list the instrument's settings outside these marks.
    const auto line_of = [&lines](const std::string &mark)
    {
      const auto is_mark = [&mark](const std::string &line) { return trimmed(line) == mark; };
      return static_cast<unsigned int>(std::find_if(lines.begin(), lines.end(), is_mark) -
                                       lines.begin() + 1);
    };
    const unsigned int start = line_of("*** DATA START ***");
    const unsigned int end = line_of("*** DATA END ***");

    std::vector<TextTable> tables = {{start < end ? start + 1 : 1, {}}};
    for (unsigned int line = tables.front().header_start; line < end; ++line)
    {
      std::vector<TextRow> &rows = tables.back().rows;
      Cells cells = cells_in(lines[line - 1]);
      if (!rows.empty() && is_curve_name(lines[line - 1]))
        tables.push_back({line, {}});
      else if (rows.empty() ? looks_like_data(without_empty(cells)) : !cells.empty())
        rows.push_back({std::move(cells), line});
    }
    for (TextTable &table : tables)
      complete(table, lines, name);
    return tables;
  }

  std::vector<TableRow> numbers_as_listed(const TextTable &table, const std::size_t x_column,
                                          const std::size_t value_column, const std::string &name)
  {
    std::vector<TableRow> numbers;
    for (const TextRow &row : table.rows)
    {
      const auto number_in = [&](const std::size_t column)
      {
        const std::string &cell = row.cells[column];
        const std::optional<double> number = number_of(cell);
        if (!number)
          refuse_line(name, row.line,
                      cell.empty() ? "column " + std::to_string(column + 1) + " is empty"
                                   : in_quotes(cell) + " is not a number");
        return number.value_or(0);
      };
      numbers.push_back({number_in(x_column), number_in(value_column), row.line});
    }
    refuse_unclear_marks(table.rows, name);
    return numbers;
  }

  std::vector<TableRow> numbers_of(const TextTable &table, const std::size_t x_column,
                                   const std::size_t value_column, const std::string &name)
  {
    std::vector<TableRow> numbers = numbers_as_listed(table, x_column, value_column, name);
    put_in_order(numbers, name);
    return numbers;
  }
}
