#include <boltzsweep/input/parameter_file.h>

#include "input/file_contents.h"
#include "input/parameter_tree.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <map>

namespace boltzsweep
{
  namespace
  {
    namespace fs = std::filesystem;

    constexpr std::size_t maximum_nesting = 32;
    constexpr std::size_t maximum_files = 1000;
    constexpr std::size_t maximum_assignments = 100000;

    // "\#" is a plain "#".
    std::string without_comment(const std::string &line)
    {
      std::string text;
      for (std::size_t k = 0; k < line.size() && line[k] != '#'; ++k)
        text += line[k] == '\\' && line[k + 1] == '#' ? line[++k] : line[k];
      return trimmed(text);
    }

    bool has_comment_ending_in_backslash(const std::string &line)
    {
      const std::string text = trimmed(line);
      if (text.empty() || text.back() != '\\')
        return false;
      for (std::size_t k = 0; k < text.size(); ++k)
        if (text[k] == '#' && (k == 0 || text[k - 1] != '\\'))
          return true;
      return false;
    }

    // A statement's keyword, folded, and the rest. The last three bytes start Unicode's spaces.
    std::pair<std::string, std::string> keyword_and_rest(const std::string &statement)
    {
      const std::size_t end =
          std::min(statement.find_first_of(" \t\xc2\xe2\xe3"), statement.size());
      return {folded(statement.substr(0, end)), trimmed(statement.substr(end))};
    }

    class Reader
    {
    public:
      void read(const fs::path &file, const std::string &prefix)
      {
        const std::vector<std::string> lines = read_lines(file);
        open_files.push_back(file);
        Scope scope = {file, {{prefix, ""}}, {}};
        if (const auto entries = parse_tree(lines, file.string(), contents.warnings))
          for (const auto &[key, value] : *entries)
            set({key, value, file.string(), {}}, scope);
        else
          read_statements(lines, scope);
        open_files.pop_back();
      }

      FileContents contents;

    private:
      struct Section
      {
        std::string prefix, origin;
      };

      struct Scope
      {
        fs::path file;
        std::vector<Section> sections;
        std::map<std::string, std::string> origins_of_keys;
      };

      void warn_of_continued_comments(const std::vector<std::string> &lines, const fs::path &file)
      {
        for (std::size_t k = 1; k < lines.size(); ++k)
          if (has_comment_ending_in_backslash(lines[k - 1]) && !without_comment(lines[k]).empty())
            contents.warnings.push_back(
                file.string() + ":" + std::to_string(k) +
                ": this comment ends with a backslash. The next line is read here, but deal.II "
                "would take it as part of the comment; remove the backslash.");
      }

      void read_statements(const std::vector<std::string> &lines, Scope &scope)
      {
        const fs::path &file = scope.file;
        warn_of_continued_comments(lines, file);
        for (std::size_t k = 0; k < lines.size(); ++k)
        {
          const std::string origin = file.string() + ":" + std::to_string(k + 1);
          std::string statement = without_comment(lines[k]);
          while (!statement.empty() && statement.back() == '\\')
          {
            statement.pop_back();
            if (++k < lines.size())
              statement += without_comment(lines[k]);
          }
          if (!statement.empty())
            interpret(statement, origin, scope);
        }
        if (scope.sections.size() > 1)
          throw InputError(scope.sections.back().origin + ": this subsection has no 'end'");
      }

      void interpret(const std::string &statement, const std::string &origin, Scope &scope)
      {
        const auto [keyword, rest] = keyword_and_rest(statement);
        const std::string prefix = scope.sections.back().prefix;
        if (keyword == "set")
          set(parse_assignment(rest, origin), scope);
        else if (keyword == "include" && !rest.empty())
          include(rest, origin, scope);
        else if (keyword == "subsection" && !rest.empty())
        {
          if (scope.sections.size() > maximum_nesting || rest.size() > 200)
            throw InputError(origin + ": subsections are nested more than " +
                             std::to_string(maximum_nesting) + " deep, or the name is too long");
          scope.sections.push_back({prefix + rest + "/", origin});
        }
        else if (keyword == "end" && rest.empty())
        {
          if (scope.sections.size() == 1)
            throw InputError(origin + ": this 'end' closes no subsection");
          scope.sections.pop_back();
        }
        else
          throw InputError(origin + ": " + in_quotes(statement) +
                           " is none of 'set KEY = VALUE', 'subsection NAME', 'end' and "
                           "'include FILE'");
      }

      void set(Assignment assignment, Scope &scope)
      {
        const std::string origin = assignment.origin;
        assignment.key = scope.sections.back().prefix + assignment.key;
        assignment.directory = scope.file.parent_path();
        const auto [earlier, is_new] =
            scope.origins_of_keys.emplace(folded(assignment.key), origin);
        if (!is_new)
          throw InputError(origin + ": " + assignment.key + ": is set twice, first at " +
                           earlier->second);
        if (contents.assignments.size() == maximum_assignments)
          throw InputError(origin + ": more than " + std::to_string(maximum_assignments) +
                           " keys are set");
        contents.assignments.push_back(std::move(assignment));
      }

      void include(const std::string &name, const std::string &origin, const Scope &scope)
      {
        const fs::path file = resolve_file(name, scope.file.parent_path());
        std::error_code error;
        if (!fs::is_regular_file(file, error))
          throw InputError(origin + ": cannot include " + in_quotes(name) + ": there is no file " +
                           file.string().substr(0, 500));
        if (std::any_of(open_files.begin(), open_files.end(),
                        [&](const fs::path &open) { return fs::equivalent(open, file, error); }))
          throw InputError(origin + ": including " + in_quotes(name) + " forms a cycle");
        if (open_files.size() > maximum_nesting || ++n_included > maximum_files)
          throw InputError(origin + ": includes are nested more than " +
                           std::to_string(maximum_nesting) + " deep, or are more than " +
                           std::to_string(maximum_files));
        read(file, scope.sections.back().prefix);
      }

      std::vector<fs::path> open_files;
      std::size_t n_included = 0;
    };
  }

  FileContents read_with_warnings(const fs::path &file)
  {
    Reader reader;
    reader.read(file, "");
    return std::move(reader.contents);
  }

  std::vector<Assignment> read_parameter_file(const fs::path &file)
  {
    return read_with_warnings(file).assignments;
  }

  Assignment parse_assignment(const std::string &text, const std::string &origin)
  {
    const std::size_t equals = text.find('=');
    if (equals > 200 || trimmed(text.substr(0, equals)).empty() ||
        text.find_first_of("\r\n") != std::string::npos)
      throw InputError(origin + ": " + in_quotes(text) + " is not of the form KEY = VALUE");
    return {trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1)), origin, {}};
  }

  fs::path resolve_file(std::string name, const fs::path &directory)
  {
    if (name.size() > 1 && name.front() == '"' && name.back() == '"')
      name = name.substr(1, name.size() - 2);
    std::error_code error;
    if (!fs::exists(directory / name, error)) // as Windows writes it
      std::replace(name.begin(), name.end(), '\\', '/');
    return directory / name;
  }
}
