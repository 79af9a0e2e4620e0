#include <boltzsweep/output/record.h>

#include <boltzsweep/base/files.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/replace.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <ostream>

namespace boltzsweep
{
  namespace
  {
    std::string csv_field(const Value &value)
    {
      if (const double *number = std::get_if<double>(&value))
        return std::isfinite(*number) ? exact_text(*number) : "";
      std::string text = std::get<std::string>(value);
      if (text.find_first_of("=+-@\t") == 0 && !parse_number(text)) // a spreadsheet would run it
        text.insert(0, "'");
      if (text.find_first_of(",\"\r\n") == std::string::npos)
        return text;
      std::string field = "\"";
      for (const char c : text)
        field.append(c == '"' ? 2 : 1, c);
      return field + '"';
    }
  }

  Value value_of(const Record &record, const std::string &name)
  {
    for (const auto &[other, value] : record)
      if (other == name)
        return value;
    return "";
  }

  double number_of(const Record &record, const std::string &name)
  {
    const Value value = value_of(record, name);
    const double *number = std::get_if<double>(&value);
    return number != nullptr ? *number : std::nan("");
  }

  Vector numbers_in(const std::vector<Record> &rows, const std::string &name)
  {
    Vector numbers;
    for (const Record &row : rows)
      numbers.push_back(number_of(row, name));
    return numbers;
  }

  std::vector<std::string> columns_of(const std::vector<Record> &rows)
  {
    std::vector<std::string> names;
    for (const Record &row : rows)
      for (const auto &entry : row)
        if (std::find(names.begin(), names.end(), entry.first) == names.end())
          names.push_back(entry.first);
    return names;
  }

  std::string readable_table(const std::vector<Record> &rows,
                             const std::vector<std::string> &columns)
  {
    std::vector<std::string> lines(rows.size() + 1);
    for (const std::string &name : columns)
    {
      std::size_t width = 0;
      for (const std::string &line : lines)
        width = std::max(width, line.empty() ? 0 : line.size() + 2);
      for (std::size_t k = 0; k < lines.size(); ++k)
      {
        const Value value = k == 0 ? Value(name) : value_of(rows[k - 1], name);
        const double *number = std::get_if<double>(&value);
        lines[k].resize(width, ' ');
        lines[k] += number == nullptr                ? std::get<std::string>(value)
                    : *number == std::floor(*number) ? exact_text(*number)
                                                     : short_text(*number, 5);
      }
    }
    std::string text;
    for (const std::string &line : lines)
      text += trimmed(line) + '\n';
    return text;
  }

  // A table from an earlier release's checkpoint lacks the columns that have been added at the end.
  void CsvTable::add(const Record &row)
  {
    std::string header;
    for (const auto &entry : row)
      header += csv_field(entry.first) + (&entry == &row.back() ? '\n' : ',');
    if (text.empty())
      text = header;
    else if (const std::size_t end = text.find('\n'); end + 1 < header.size() &&
                                                      header[end] == ',' &&
                                                      header.compare(0, end, text, 0, end) == 0)
    {
      const std::string padding(std::count(header.begin() + std::ptrdiff_t(end), header.end(), ','),
                                ',');
      text = header + boost::replace_all_copy(text.substr(end + 1), "\n", padding + '\n');
    }
    for (const auto &entry : row)
      text += csv_field(entry.second) + (&entry == &row.back() ? '\n' : ',');
  }

  Vector CsvTable::column(const std::string &name) const
  {
    const std::vector<std::string> lines = split(text, "\n");
    const std::vector<std::string> names = split(lines.front(), ",");
    const std::size_t index = std::find(names.begin(), names.end(), name) - names.begin();
    Vector numbers;
    for (std::size_t k = 1; index < names.size() && k + 1 < lines.size(); ++k)
      numbers.push_back(parse_number(split(lines[k], ",").at(index)).value_or(std::nan("")));
    return numbers;
  }

  void CsvTable::write(const std::filesystem::path &file) const
  {
    replace_file(file, [this](std::ostream &out) { out << text; });
  }

  void write_json(const std::filesystem::path &file, const Record &record)
  {
    nlohmann::ordered_json json;
    for (const auto &[name, value] : record)
      if (const double *number = std::get_if<double>(&value); number == nullptr)
        json[name] = std::get<std::string>(value);
      else if (std::abs(*number) < 1e15 && *number == std::floor(*number))
        json[name] = static_cast<std::int64_t>(*number);
      else
        json[name] = *number;
    replace_file(
        file, [&json](std::ostream &out)
        { out << json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) << '\n'; });
  }

  Record read_json(const std::filesystem::path &file)
  {
    const auto json = nlohmann::ordered_json::parse(contents_of(file), nullptr, false);
    Record record;
    if (json.is_object())
      for (const auto &item : json.items())
        record.emplace_back(item.key(),
                            item.value().is_string()   ? Value(item.value().get<std::string>())
                            : item.value().is_number() ? Value(item.value().get<double>())
                                                       : Value(std::nan("")));
    return record;
  }
}
