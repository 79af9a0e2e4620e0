#include "input/parameter_tree.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <charconv>
#include <set>
#include <sstream>

namespace boltzsweep
{
  namespace
  {
    using Json = nlohmann::ordered_json;
    using Tree = boost::property_tree::ptree;

    constexpr int maximum_depth = 32;
    constexpr std::size_t maximum_name_length = 200;
    constexpr std::size_t maximum_cause_length = 200;
    // This also bounds the depth of the XML parser's recursion.
    constexpr std::ptrdiff_t maximum_names = 5000;

    // A value may be spread over lines here, but it must fit on one in a saved .prm file.
    std::string on_one_line(std::string text)
    {
      std::replace_if(
          text.begin(), text.end(), [](const unsigned char c) { return c < ' '; }, ' ');
      return trimmed(text);
    }

    // ParameterHandler writes the signs in a name by their codes, as in X_20cells.
    std::string demangled(const std::string &name)
    {
      constexpr int hexadecimal = 16;
      constexpr std::size_t code_length = 2;
      std::string result;
      for (std::size_t k = 0; k < name.size(); ++k)
      {
        const std::string digits = name[k] == '_' ? name.substr(k + 1, code_length) : "";
        unsigned char code = 0;
        std::from_chars(digits.data(), digits.data() + digits.size(), code, hexadecimal);
        const bool is_code = code >= ' ' && code <= '~';
        result += is_code ? static_cast<char>(code) : name[k];
        k += is_code ? code_length : 0;
      }
      return on_one_line(result);
    }

    void collect_entries(const Tree &section, const std::string &prefix, const int depth,
                         std::vector<TreeEntry> &entries)
    {
      for (const auto &[name, node] : section)
      {
        if (name == "<xmlattr>" && depth == 0) // such as the name of a schema
          continue;
        const std::string key = prefix + demangled(name);
        if (depth > maximum_depth || key.size() > maximum_name_length)
          throw InputError("the key " + in_quotes(key) + " is too long or nested too deep");
        if (name == "<xmlattr>" || (!node.empty() && !on_one_line(node.data()).empty()))
          throw InputError(in_quotes(key) + ": write each value as <KEY>VALUE</KEY>, without "
                                            "attributes and without text beside other tags");
        // In the long form, the value stands beside the key's default, pattern and documentation.
        if (node.count("value") > 1)
          throw InputError(key + ": is set twice");
        if (node.count("value") == 1 && node.get_child("value").empty())
          entries.push_back({key, on_one_line(node.get_child("value").data())});
        else if (node.empty())
          entries.push_back({key, on_one_line(node.data())});
        else
          collect_entries(node, key + "/", depth + 1, entries);
      }
    }

    // An array is a list, or the values of a scan. An array within it is a scanned list.
    std::string text_of(const Json &value, const std::string &name, const char *separator = "; ")
    {
      if (value.is_object())
        throw InputError(in_quotes(on_one_line(name)) + ": a list cannot hold sections");
      if (!value.is_array())
        return value.is_string() ? value.get<std::string>() : value.is_null() ? "" : value.dump();
      std::vector<std::string> items;
      for (const Json &item : value)
        items.push_back(text_of(item, name, ", "));
      return boost::join(items, separator);
    }

    bool holds_null(const Json &value)
    {
      return value.is_array() ? std::any_of(value.begin(), value.end(), holds_null)
                              : value.is_null();
    }

    // Scripts write null for a value that they failed to compute, so its key joins `nulls`.
    Tree tree_of(const Json &section, const std::string &prefix, std::vector<std::string> &nulls)
    {
      Tree tree;
      for (const auto &item : section.items())
      {
        const std::string key = prefix + demangled(item.key());
        if (!item.value().is_object())
          tree.push_back({item.key(), Tree(text_of(item.value(), item.key()))});
        else if (!item.value().empty())
          tree.push_back({item.key(), tree_of(item.value(), key + '/', nulls)});
        if (holds_null(item.value()))
          nulls.push_back(key);
      }
      return tree;
    }

    Tree read_json(const std::string &text, std::vector<std::string> &nulls)
    {
      // The parser itself would let the last of two equal names win, in silence.
      std::vector<std::set<std::string>> names_of_open_objects;
      std::ptrdiff_t n_names = 0;
      const auto check = [&](const int depth, const Json::parse_event_t event, const Json &parsed)
      {
        using Event = Json::parse_event_t;
        if (event == Event::object_start || event == Event::key)
          ++n_names;
        if (depth > maximum_depth || n_names > maximum_names)
          throw InputError("sections are nested more than " + std::to_string(maximum_depth) +
                           " deep, or there are more than " + std::to_string(maximum_names) +
                           " names");
        if (event == Event::object_start)
          names_of_open_objects.emplace_back();
        else if (event == Event::object_end)
          names_of_open_objects.pop_back();
        else if (event == Event::key &&
                 !names_of_open_objects.back().insert(parsed.get<std::string>()).second)
          throw InputError(in_quotes(on_one_line(parsed.get<std::string>())) + " is set twice");
        return true;
      };
      try
      {
        constexpr bool throws = true;
        constexpr bool allows_comments = true;
        const Json document = Json::parse(text, check, throws, allows_comments);
        if (!document.is_object())
          throw InputError("the keys must stand in one object { ... }");
        return tree_of(document, "", nulls);
      }
      catch (const Json::exception &error)
      {
        // The library's message starts with its own number in brackets, and may quote much text.
        std::string cause = error.what();
        cause = cause.substr(0, cause.find("; last read")).substr(cause.find(']') + 1);
        throw InputError("this is not valid JSON: " +
                         on_one_line(cause.substr(0, maximum_cause_length)));
      }
    }

    Tree read_xml(const std::string &text)
    {
      namespace xml = boost::property_tree::xml_parser;
      if (std::count(text.begin(), text.end(), '<') > maximum_names)
        throw InputError("there are more than " + std::to_string(maximum_names) + " tags");
      Tree document;
      try
      {
        std::istringstream in(text);
        xml::read_xml(in, document, xml::no_comments);
      }
      catch (const xml::xml_parser_error &error)
      {
        throw InputError("this is not valid XML: at line " + std::to_string(error.line()) + ": " +
                         error.message() + "; within a formula, write &lt; for <");
      }
      if (document.size() != 1 || document.front().first != "ParameterHandler" ||
          !on_one_line(document.front().second.data()).empty())
        throw InputError("the keys must stand as tags within one <ParameterHandler>");
      return document.front().second;
    }
  }

  std::optional<std::vector<TreeEntry>> parse_tree(const std::vector<std::string> &lines,
                                                   const std::string &name,
                                                   std::vector<std::string> &warnings)
  {
    std::string text;
    for (const std::string &line : lines)
      text += trimmed(line) + '\n';
    // No statement of a .prm file starts with one of these signs.
    const char first = on_one_line(text)[0];
    const bool is_xml = first == '<';
    const bool is_json =
        first == '{' || (boost::iends_with(name, ".json") && (first == '[' || first == '/'));
    if (!is_xml && !is_json)
      return std::nullopt;
    try
    {
      std::vector<TreeEntry> entries;
      std::vector<std::string> nulls;
      collect_entries(is_xml ? read_xml(text) : read_json(text, nulls), "", 0, entries);
      for (const std::string &key : nulls)
        warnings.push_back((name + ": ").append(key) +
                           ": null counts as empty, so the program chooses the value. Give a "
                           "value, or leave the key out.");
      return entries;
    }
    catch (const InputError &error)
    {
      throw InputError(name + ": " + error.what());
    }
  }
}
