#include <boltzsweep/input/text.h>

#include <boltzsweep/base/exceptions.h>

#include <boost/algorithm/string/replace.hpp>

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <numeric>

namespace boltzsweep
{
  namespace
  {
    using namespace std::string_view_literals;

    // With no-break, figure, thin, ideographic and zero-width spaces, and a stray byte-order mark.
    constexpr std::string_view blanks[] = {" ",      "\t",     "\u00a0", "\u2007", "\u2009",
                                           "\u202f", "\u3000", "\u200b", "\ufeff"};

    bool starts_with(const std::string_view text, const std::string_view start)
    {
      return text.substr(0, start.size()) == start;
    }

    std::optional<std::string> converted(std::string bytes, const char *encoding)
    {
      iconv_t converter = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return std::nullopt;
      std::string text(3 * bytes.size(), '\0');
      char *in = bytes.data();
      char *out = text.data();
      std::size_t in_left = bytes.size();
      std::size_t out_left = text.size();
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
      text.resize(text.size() - out_left);
      return in_left == 0 ? std::optional(text) : std::nullopt;
    }

    std::optional<std::string> as_utf8(const std::string &bytes)
    {
      if (starts_with(bytes, "\xff\xfe\0\0"sv) || starts_with(bytes, "\0\0\xfe\xff"sv))
        return converted(bytes, "UTF-32");
      if (starts_with(bytes, "\xff\xfe") || starts_with(bytes, "\xfe\xff"))
        return converted(bytes, "UTF-16");
      if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) // UTF-16 without a mark
        return converted(bytes, bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE");
      for (const char *encoding : {"UTF-8", "WINDOWS-1252"})
        if (auto text = converted(bytes, encoding))
          return text;
      return converted(bytes, "ISO-8859-1");
    }

    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t k = 1; k <= b.size(); ++k)
        {
          const std::size_t replaced = diagonal + (letter == b[k - 1] ? 0 : 1);
          diagonal = row[k];
          row[k] = std::min({replaced, row[k] + 1, row[k - 1] + 1});
        }
      }
      return row.back();
    }
  }

  std::vector<std::string> decode_lines(const std::string &bytes, const std::string &name)
  {
    std::string text = as_utf8(bytes).value_or("\1");
    if (!text.empty() && text.back() == '\x1a') // DOS's end of file
      text.pop_back();
    const auto is_control = [](const unsigned char c) { return c < 32 && std::isspace(c) == 0; };
    if (std::any_of(text.begin(), text.end(), is_control))
      throw InputError(name + ": this is not a text file");

    std::vector<std::string> lines(1);
    for (std::size_t k = starts_with(text, "\ufeff") ? 3 : 0; k < text.size(); ++k)
      if (text[k] != '\r' && text[k] != '\n')
        lines.back() += text[k] == '\f' || text[k] == '\v' ? ' ' : text[k];
      else if (text[k] == '\r' || k == 0 || text[k - 1] != '\r')
        lines.emplace_back();
    if (std::all_of(lines.begin(), lines.end(),
                    [](const auto &line) { return trimmed(line).empty(); }))
      throw InputError(name + ": the file is empty");
    return lines;
  }

  std::vector<std::string> read_lines(const std::filesystem::path &file)
  {
    std::ifstream in(file, std::ios::binary);
    std::string bytes;
    for (char block[4096]; in && bytes.size() <= maximum_file_size;)
      bytes.append(block, in.read(block, sizeof(block)).gcount());
    if (bytes.size() > maximum_file_size)
      throw InputError(file.string() + ": the file is larger than the limit of " +
                       std::to_string(maximum_file_size >> 20) + " MiB");
    if (!in.eof())
      throw InputError(file.string() + ": cannot be read: " + std::strerror(errno));
    return decode_lines(bytes, file.string());
  }

  std::string plain_symbols(std::string text)
  {
    if (std::all_of(text.begin(), text.end(), [](const unsigned char c) { return c < 128; }))
      return text;
    for (const std::string_view blank : blanks)
      if (blank.size() > 1)
        boost::replace_all(text, blank, " ");
    for (const char *minus : {"\u2212", "\u2010", "\u2011", "\u2012", "\u2013"})
      boost::replace_all(text, minus, "-");
    for (const char *times : {"\u00d7", "\u00b7", "\u22c5"})
      boost::replace_all(text, times, "*");
    return text;
  }

  std::string trimmed(std::string_view text)
  {
    for (std::size_t before = 0; before != text.size();)
    {
      before = text.size();
      for (const std::string_view blank : blanks)
      {
        if (starts_with(text, blank))
          text.remove_prefix(blank.size());
        if (text.size() >= blank.size() && text.substr(text.size() - blank.size()) == blank)
          text.remove_suffix(blank.size());
      }
    }
    return std::string(text);
  }

  std::vector<std::string> split(const std::string_view text, const std::string_view separators)
  {
    std::vector<std::string> parts;
    for (std::size_t start = 0; start <= text.size();)
    {
      const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
      parts.push_back(trimmed(text.substr(start, end - start)));
      start = end + 1;
    }
    return parts;
  }

  std::string folded(const std::string &name)
  {
    std::string result;
    bool after_blank = false;
    for (const char c : plain_symbols(name))
    {
      const bool is_blank = c == ' ' || c == '\t';
      if (!is_blank && after_blank && !result.empty() && c != '/' && result.back() != '/')
        result += ' ';
      if (!is_blank)
        result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      after_blank = is_blank;
    }
    return result;
  }

  std::string in_quotes(const std::string &text)
  {
    std::size_t end = std::min<std::size_t>(text.size(), 60);
    while (end < text.size() && (text[end] & 0xc0) == 0x80) // within a character
      ++end;
    return "'" + text.substr(0, end) + (end < text.size() ? "...'" : "'");
  }

  std::string nearest_name(const std::string &name, const std::vector<std::string> &names)
  {
    // A key in the wrong section is nearer than any misspelling.
    const std::string wanted = folded(name.substr(0, 200));
    const auto last_part = [](const std::string &key) { return key.substr(key.rfind('/') + 1); };
    const auto distance = [&](const std::string &other)
    {
      return edit_distance(wanted, folded(other)) +
             4 * edit_distance(last_part(wanted), last_part(folded(other)));
    };
    return *std::min_element(names.begin(), names.end(),
                             [&](const auto &a, const auto &b)
                             { return distance(a) < distance(b); });
  }

  std::optional<double> parse_number(std::string text)
  {
    std::replace_if(
        text.begin(), text.end(), [](const char c) { return c == 'd' || c == 'D'; }, 'e');
    const std::size_t start = text.size() > 1 && text[0] == '+' && text[1] != '-' ? 1 : 0;
    const char *end = text.data() + text.size();
    double value = 0;
    const auto result = std::from_chars(text.data() + start, end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value))
      return std::nullopt;
    return value;
  }
}
