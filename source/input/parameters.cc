#include <boltzsweep/input/parameters.h>

#include "input/constants.h"
#include "input/value_type.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/lists.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/replace.hpp>
#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <ostream>

namespace boltzsweep
{
  namespace
  {
    using Handler = dealii::ParameterHandler;

    // Keeps a handler in the subsection of a key for as long as it lives.
    class Subsection
    {
    public:
      Subsection(Handler &handler, const std::string &key) : handler(handler), path(split(key, "/"))
      {
        for (std::size_t k = 0; k + 1 < path.size(); ++k)
          handler.enter_subsection(path[k]);
      }

      ~Subsection()
      {
        for (std::size_t k = 0; k + 1 < path.size(); ++k)
          handler.leave_subsection();
      }

      const std::string &entry_name() const { return path.back(); }

    private:
      Handler &handler;
      std::vector<std::string> path;
    };
  }

  struct Parameters::Implementation
  {
    struct Entry
    {
      std::string key, help;
      ValueType type;
      std::function<std::string()> get;
      std::function<void(const Assignment &)> set; // receives what the pattern has accepted
      std::string default_value, origin;
      // The last text that named constants, and the value that it gave.
      std::string text_with_names, value_of_names;
      std::set<KeyRole> roles;

      std::string text_to_save() const
      {
        const std::string value = get();
        return !text_with_names.empty() && value == value_of_names ? text_with_names : value;
      }

      void declare_to(Handler &target, const std::string &text) const
      {
        const Subsection subsection(target, key);
        try
        {
          target.declare_entry(subsection.entry_name(), text, *type.pattern, help);
        }
        catch (const Handler::ExcValueDoesNotMatchPattern &)
        {
          // deal.II has declared the entry all the same. A saved text may name constants, and a
          // program may give its variable a value that a user could not.
          return;
        }
      }
    };

    void add(const std::string &key, const std::string &help, const ValueType &type,
             const std::function<std::string()> &get,
             const std::function<void(const Assignment &)> &set)
    {
      entries.push_back({key, help, type, get, set, get(), "", "", "", {}});
    }

    // The user's text as the handler has accepted it. Throws an InputError with the cause.
    std::string checked(const Entry &entry, const std::string &given)
    {
      // A study builds thousands of these objects, so a key is declared only when it is needed.
      entry.declare_to(handler, entry.default_value);
      const Subsection subsection(handler, entry.key);
      try
      {
        handler.set(subsection.entry_name(), entry.type.spelled(given));
      }
      catch (const Handler::ExcValueDoesNotMatchPattern &)
      {
        throw InputError(entry.type.fault ? entry.type.fault(given)
                                          : in_quotes(given) + " is not " + entry.type.description);
      }
      return handler.get(subsection.entry_name());
    }

    Entry &find(const std::string &key)
    {
      const auto entry = std::find_if(entries.begin(), entries.end(),
                                      [&key](const Entry &other) { return other.key == key; });
      if (entry == entries.end())
        throw std::out_of_range("No key " + key + " was declared");
      return *entry;
    }

    std::vector<Entry> entries;
    std::vector<std::pair<std::string, std::string>> refusals;
    Constants constants;
    Handler handler;
  };

  Parameters::Parameters() : implementation(new Implementation) {}

  Parameters::~Parameters() = default;

  void Parameters::add(const std::string &key, double &value, const std::string &help,
                       const Range range)
  {
    implementation->add(
        key, help, ValueType::number(range), [&value] { return exact_text(value); },
        [&value](const Assignment &given) { value = evaluate_constant(given.value); });
  }

  void Parameters::add(const std::string &key, std::optional<double> &value,
                       const std::string &help, const Range range)
  {
    implementation->add(
        key, help, ValueType::number(range).or_empty(),
        [&value] { return value ? exact_text(*value) : ""; },
        [&value](const Assignment &given) { value = parse_number(given.value); });
  }

  void Parameters::add(const std::string &key, unsigned int &value, const std::string &help,
                       const Range range)
  {
    implementation->add(
        key, help, ValueType::whole_number(range), [&value] { return std::to_string(value); },
        [&value](const Assignment &given) { value = std::stoul(given.value); });
  }

  void Parameters::add(const std::string &key, std::optional<unsigned int> &value,
                       const std::string &help, const Range range)
  {
    implementation->add(
        key, help, ValueType::whole_number(range).or_empty(),
        [&value] { return value ? std::to_string(*value) : ""; },
        [&value](const Assignment &given)
        {
          value.reset();
          if (!given.value.empty())
            value = std::stoul(given.value);
        });
  }

  void Parameters::add(const std::string &key, bool &value, const std::string &help)
  {
    implementation->add(
        key, help, ValueType::boolean(), [&value] { return value ? "true" : "false"; },
        [&value](const Assignment &given) { value = given.value == "true"; });
  }

  void Parameters::add(const std::string &key, std::string &value, const std::string &help)
  {
    implementation->add(
        key, help, ValueType::text("text"), [&value] { return value; },
        [&value](const Assignment &given) { value = given.value; });
  }

  void Parameters::add(const std::string &key, Expression &value, const std::string &help)
  {
    implementation->add(
        key, help, ValueType::formula(value.variables()), [&value] { return value.text(); },
        [&value, is_needed = !value.empty()](const Assignment &given)
        {
          if (is_needed && given.value.empty())
            throw InputError("a formula is needed");
          value = Expression(value.variables(), given.value);
        });
  }

  void Parameters::add(const std::string &key, std::vector<double> &value, const std::string &help,
                       const Range range)
  {
    implementation->add(
        key, help, ValueType::numbers(range), [&value] { return list_text(value); },
        [&value](const Assignment &given) { value = parse_numbers(given.value); });
    implementation->entries.back().roles.insert(KeyRole::holds_list);
  }

  void Parameters::add(const std::string &key, std::vector<std::array<double, 2>> &value,
                       const std::string &help)
  {
    implementation->add(
        key, help, ValueType::points(), [&value] { return points_text(value); },
        [&value](const Assignment &given) { value = parse_points(given.value); });
  }

  void Parameters::add_components(const std::string &key, Expression &x, Expression &y,
                                  const std::string &help)
  {
    ValueType type = ValueType::formula(x.variables());
    type.description += ", or two with a semicolon between them";
    implementation->add(
        key, help, type, [&x, &y] { return y.empty() ? x.text() : x.text() + "; " + y.text(); },
        [&x, &y](const Assignment &given)
        {
          std::vector<std::string> parts = split(given.value, ";");
          if (parts.size() > 2 || (parts.size() == 2 && parts[0].empty()))
            throw InputError(in_quotes(given.value) +
                             " is not of the form 'x component; y component'");
          parts.resize(2);
          x = Expression(x.variables(), parts[0]);
          y = Expression(y.variables(), parts[1]);
        });
  }

  void Parameters::add_file(const std::string &key, std::filesystem::path &value,
                            const std::string &help)
  {
    implementation->add(
        key, help, ValueType::file_name(), [&value] { return value.string(); },
        [&value](const Assignment &given)
        {
          value.clear();
          if (!given.value.empty())
            value = absolute_path(resolve_file(given.value, given.directory));
        });
    implementation->entries.back().roles.insert(KeyRole::names_file);
  }

  void Parameters::add_constants(const std::string &key, const std::string &help)
  {
    Implementation &self = *implementation;
    self.add(
        key, help, ValueType::text("a list of NAME=VALUE"),
        [&self] { return self.constants.text(); },
        [&self](const Assignment &given)
        {
          self.constants.define(given.value);
          // The keys that are set already keep their values, which the names may no longer give.
          for (Implementation::Entry &entry : self.entries)
            entry.text_with_names.clear();
        });
  }

  void Parameters::add_choice(const std::string &key, std::string &value,
                              const std::vector<std::string> &names, const std::string &help)
  {
    add_selection(
        key, names, help, [&value, names] { return index_of(value, names); },
        [&value, names](const std::size_t index) { value = names[index]; });
  }

  void Parameters::add_selection(const std::string &key, const std::vector<std::string> &names,
                                 const std::string &help, std::function<std::size_t()> get,
                                 std::function<void(std::size_t)> set)
  {
    implementation->add(
        key, help, ValueType::choice(names), [names, get = std::move(get)] { return names[get()]; },
        [names, set = std::move(set)](const Assignment &given)
        { set(index_of(given.value, names)); });
  }

  void Parameters::mark(const std::string &start, const KeyRole role)
  {
    for (Implementation::Entry &entry : implementation->entries)
      if (entry.key.rfind(start, 0) == 0)
        entry.roles.insert(role);
  }

  bool Parameters::has_role(const std::string &key, const KeyRole role) const
  {
    return implementation->find(key).roles.count(role) > 0;
  }

  void Parameters::refuse(const std::string &start, const std::string &cause)
  {
    implementation->refusals.emplace_back(start, cause);
  }

  std::string Parameters::resolve(const Assignment &assignment) const
  {
    const std::string wanted = folded(assignment.key);
    for (const Implementation::Entry &entry : implementation->entries)
      if (entry.key.size() == wanted.size() && folded(entry.key) == wanted)
        return entry.key;
    for (const auto &[start, cause] : implementation->refusals)
      if (wanted.rfind(folded(start), 0) == 0)
        throw InputError(assignment.origin + ": " + assignment.key + ": " + cause);
    throw InputError(assignment.origin + ": unknown key " + in_quotes(assignment.key) +
                     "; the nearest is '" + nearest_name(assignment.key, keys()) + "'");
  }

  void Parameters::apply(const Assignment &assignment)
  {
    Implementation::Entry &entry = implementation->find(resolve(assignment));
    Assignment plain = assignment;
    try
    {
      if (entry.type.variables)
        plain.value =
            implementation->constants.inserted_into(assignment.value, *entry.type.variables);
      entry.set(
          {plain.key, implementation->checked(entry, plain.value), plain.origin, plain.directory});
    }
    catch (const InputError &error)
    {
      throw InputError(assignment.origin + ": " + entry.key + ": " +
                       boost::replace_first_copy(std::string(error.what()), in_quotes(plain.value),
                                                 in_quotes(assignment.value)));
    }
    entry.text_with_names = plain.value != assignment.value ? assignment.value : "";
    entry.value_of_names = entry.text_with_names.empty() ? "" : entry.get();
    entry.origin = assignment.origin.empty() ? "program" : assignment.origin;
  }

  std::vector<std::string> Parameters::keys() const
  {
    std::vector<std::string> names;
    for (const Implementation::Entry &entry : implementation->entries)
      names.push_back(entry.key);
    return names;
  }

  bool Parameters::is_set(const std::string &key) const
  {
    return !implementation->find(key).origin.empty();
  }

  std::string Parameters::value(const std::string &key) const
  {
    return implementation->find(key).get();
  }

  std::string Parameters::default_value(const std::string &key) const
  {
    return implementation->find(key).default_value;
  }

  std::string Parameters::explain(const InputError &error, const std::string &file) const
  {
    if (error.key().empty())
      return error.what();
    const std::string &origin = implementation->find(error.key()).origin;
    return (origin.empty() ? file : origin) + ": " + error.what();
  }

  void Parameters::write(std::ostream &out, const Values &replacements,
                         const std::set<std::string> &left_out) const
  {
    Handler handler;
    for (const Implementation::Entry &entry : implementation->entries)
    {
      if (left_out.count(entry.key) > 0)
        continue;
      const auto replacement = replacements.find(entry.key);
      const std::string text =
          replacement != replacements.end() ? replacement->second : entry.text_to_save();
      entry.declare_to(handler, boost::replace_all_copy(text, "#", "\\#"));
    }
    handler.print_parameters(out, Handler::PRM | Handler::KeepDeclarationOrder);
  }

  void Parameters::declare_to(Handler &handler) const
  {
    for (const Implementation::Entry &entry : implementation->entries)
      entry.declare_to(handler, entry.get());
  }

  void Parameters::write_reference(std::ostream &out, const std::string &suffix,
                                   const Parameters *known,
                                   const std::set<std::string> &left_out) const
  {
    const auto is_known = [known](const Implementation::Entry &entry)
    {
      return known != nullptr &&
             std::any_of(known->implementation->entries.begin(),
                         known->implementation->entries.end(),
                         [&entry](const Implementation::Entry &old)
                         {
                           return entry.key == old.key && entry.help == old.help &&
                                  entry.default_value == old.default_value &&
                                  entry.type.description == old.type.description;
                         });
    };
    std::vector<Implementation::Entry> entries;
    for (const Implementation::Entry &entry : implementation->entries)
      if (left_out.count(entry.key) == 0 && !is_known(entry))
        entries.push_back(entry);

    std::vector<std::string> sections;
    const auto section_of = [](const std::string &key)
    { return key.find('/') == std::string::npos ? "" : key.substr(0, key.find('/')); };
    for (const Implementation::Entry &entry : entries)
      if (std::find(sections.begin(), sections.end(), section_of(entry.key)) == sections.end())
        sections.push_back(section_of(entry.key));

    for (const std::string &section : sections)
    {
      out << "\n## " << (section.empty() ? "Outside the sections" : section) << suffix
          << "\n\n| key | default | accepts | meaning |\n|---|---|---|---|\n";
      for (const Implementation::Entry &entry : entries)
        if (section_of(entry.key) == section)
          out << "| `" << entry.key.substr(entry.key.find('/') + 1) << "` | "
              << (entry.default_value.empty() ? "" : "`" + entry.default_value + "`") << " | "
              << entry.type.description << " | " << boost::replace_all_copy(entry.help, "|", "\\|")
              << " |\n";
    }
  }
}
