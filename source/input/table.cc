#include <boltzsweep/input/table.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/text.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    struct TextRow
    {
      std::vector<std::string> fields;
      unsigned int line;
    };

    [[noreturn]] void refuse(const std::string &name, const unsigned int line,
                             const std::string &cause)
    {
      throw InputError(name + ":" + std::to_string(line) + ": " + cause);
    }

    std::string content_of(const std::string &line)
    {
      const std::string text = trimmed(plain_symbols(line.substr(0, line.find('#'))));
      const bool is_comment = text.find_first_of("%!*") == 0 || text.rfind("//", 0) == 0;
      return is_comment ? "" : text;
    }

    // Without quotes and empty fields.
    std::vector<std::string> fields_of(const std::string &text, const std::string_view separators)
    {
      std::vector<std::string> fields(1);
      bool is_quoted = false;
      for (const char c : text)
        if (c == '"')
          is_quoted = !is_quoted;
        else if (!is_quoted && separators.find(c) != std::string::npos)
          fields.emplace_back();
        else
          fields.back() += c;
      for (std::string &field : fields)
      {
        if (!field.empty() && (field.front() == '\'' || field.front() == '=')) // spreadsheets' text
          field.erase(0, 1);
        field = trimmed(field);
      }
      fields.erase(std::remove(fields.begin(), fields.end(), ""), fields.end());
      return fields;
    }

    std::optional<double> number_of(std::string field)
    {
      std::replace(field.begin(), field.end(), ',', '.');
      return parse_number(field);
    }

    // Semicolons separate before blanks do, and blanks before commas, which are then decimal.
    std::vector<std::string> split_row(const std::string &text)
    {
      if (text.find_first_of(";|") != std::string::npos)
        return fields_of(text, ";|");
      auto by_blanks = fields_of(text, " \t");
      const auto is_bare_number = [](const std::string &field)
      { return field.front() != ',' && field.back() != ',' && number_of(field); };
      if (text.find(',') == std::string::npos ||
          (by_blanks.size() > 1 && std::all_of(by_blanks.begin(), by_blanks.end(), is_bare_number)))
        return by_blanks;
      return fields_of(text, ",");
    }

    // A title may start with a number, as in "300 K", but a damaged row has two.
    bool looks_like_data(const std::vector<std::string> &fields)
    {
      const auto starts_like_number = [](const std::string &field)
      {
        const std::size_t start = field.find_first_not_of("+-.,");
        return start != std::string::npos && field[start] >= '0' && field[start] <= '9';
      };
      return fields.size() >= 2 && starts_like_number(fields[0]) && starts_like_number(fields[1]) &&
             (number_of(fields[0]) || number_of(fields[1]));
    }

    // Whether the row above the data is their first, with a fault, and not a title or their count.
    bool is_damaged_row(const std::vector<std::string> &fields, const std::size_t n_rows)
    {
      if (fields.size() == 1)
        return number_of(fields[0]).value_or(double(n_rows)) != double(n_rows);
      return fields.size() == 2 &&
             (number_of(fields[1]).value_or(0) > 1e9 ||
              (number_of(fields[0]) &&
               folded(fields[1]).find_first_of("nie") == 0)); // NaN, N/A, inf, error
    }

    std::vector<TextRow> data_rows(const std::vector<std::string> &lines)
    {
      std::vector<TextRow> rows;
      for (unsigned int k = 0; k < lines.size(); ++k)
      {
        std::vector<std::string> fields = split_row(content_of(lines[k]));
        if (!fields.empty() && (!rows.empty() || looks_like_data(fields)))
          rows.push_back({std::move(fields), k + 1});
      }
      if (const unsigned int above = rows.empty() ? 0 : rows.front().line - 1; above > 0)
        if (auto fields = split_row(content_of(lines[above - 1]));
            is_damaged_row(fields, rows.size()))
          rows.insert(rows.begin(), {std::move(fields), above});
      return rows;
    }

    // 1,000 is a thousand or one. Other numbers must show that the comma is the decimal mark.
    void refuse_unclear_marks(const std::vector<TextRow> &rows, const std::string &name)
    {
      const TextRow *with_comma = nullptr;
      bool has_point = false;
      bool is_decided = false;
      for (const TextRow &row : rows)
        for (const std::string &field : row.fields)
        {
          has_point = has_point || field.find('.') != std::string::npos;
          const std::size_t comma = field.find(',');
          if (comma == std::string::npos)
            continue;
          with_comma = with_comma != nullptr ? with_comma : &row;
          is_decided = is_decided || field.size() != comma + 4 || field[0] == '0' ||
                       field.find_first_of("eEdD") != std::string::npos;
        }
      if (with_comma != nullptr && (has_point || !is_decided))
        refuse(
            name, with_comma->line,
            "the comma may mark decimals or thousands; write all numbers with decimal points and "
            "no thousands marks");
    }

    void put_in_order(std::vector<TableRow> &table, const std::string &name)
    {
      const bool descends = table.back().x < table.front().x;
      for (std::size_t k = 1; k < table.size(); ++k)
        if (descends ? table[k].x > table[k - 1].x : table[k].x < table[k - 1].x)
          refuse(name, table[k].line, "the positions must all ascend or all descend");
        else if (k > 1 && table[k].x == table[k - 2].x)
          refuse(name, table[k].line, "this position stands three times; a step needs it twice");
      if (descends)
        std::reverse(table.begin(), table.end());
    }
  }

  std::vector<TableRow> parse_table(const std::vector<std::string> &lines, const std::string &name)
  {
    const std::vector<TextRow> rows = data_rows(lines);
    std::vector<TableRow> table;
    for (const auto &[fields, line] : rows)
    {
      if (fields.size() != 2)
        refuse(name, line,
               "there are " + std::to_string(fields.size()) +
                   " fields, but a row is a position and a value; with decimal commas, separate "
                   "them by a semicolon");
      for (const std::string &field : fields)
        if (!number_of(field))
          refuse(name, line, in_quotes(field) + " is not a number");
      table.push_back({*number_of(fields[0]), *number_of(fields[1]), line});
      if (table.back().value <= 0)
        refuse(name, line, "the value " + in_quotes(fields[1]) + " is not positive");
    }
    if (table.size() < 2)
      throw InputError(name + ": the table needs at least two rows of a position and a value");
    refuse_unclear_marks(rows, name);
    put_in_order(table, name);
    return table;
  }

  std::vector<TableRow> read_table(const std::filesystem::path &file)
  {
    return parse_table(read_lines(file), file.string());
  }
}
