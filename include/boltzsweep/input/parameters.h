#pragma once

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/expression.h>
#include <boltzsweep/input/parameter_file.h>

#include <array>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace dealii
{
  class ParameterHandler;
}

namespace boltzsweep
{
  /// The values that a number may take. Numbers are always finite.
  struct Range
  {
    double lowest = -std::numeric_limits<double>::infinity(); ///< The lower bound.
    double highest = std::numeric_limits<double>::infinity(); ///< The upper bound, included.
    bool excludes_lowest = false;                             ///< Whether the lower bound is open.

    /// The range of the numbers above zero, up to and including `highest`.
    static Range positive(double highest = std::numeric_limits<double>::infinity())
    {
      return {0, highest, true};
    }
  };

  /// What the driver must know of a key beyond its value. The part that declares the key says so.
  enum class KeyRole
  {
    fixed_on_resume,        ///< A resumed run may not change it.
    replaced_by_bias_sweep, ///< A bias sweep takes its place.
    same_for_all_cases,     ///< A study cannot scan it.
    shapes_table,           ///< It tells how a table is read, so it does not apply to a saved copy.
    holds_list,             ///< Its value is a list of numbers.
    names_file              ///< Its value is the name of an input file.
  };

  /// Binds the keys of a parameter file ("Section/Key") to variables. The value that a variable has
  /// when it is bound is the key's default, and the variable must outlive this object. An empty
  /// value in the file resets a `std::optional`. Each key is also declared to a
  /// dealii::ParameterHandler, whose pattern checks the values that it is given.
  class Parameters
  {
  public:
    /// Values as texts, looked up by their keys.
    using Values = std::map<std::string, std::string>;

    Parameters();
    ~Parameters();

    /// @{
    /// Declare a key. A number may be given as a constant expression.
    void add(const std::string &key, double &value, const std::string &help, Range range = {});
    void add(const std::string &key, std::optional<double> &value, const std::string &help,
             Range range = {});
    void add(const std::string &key, unsigned int &value, const std::string &help,
             Range range = {});
    void add(const std::string &key, std::optional<unsigned int> &value, const std::string &help,
             Range range = {});
    void add(const std::string &key, bool &value, const std::string &help);
    void add(const std::string &key, std::string &value, const std::string &help);
    void add(const std::string &key, Expression &value, const std::string &help);
    /// @}

    /// Declare a list of numbers, as parse_numbers() reads it.
    void add(const std::string &key, std::vector<double> &value, const std::string &help,
             Range range = {});

    /// Declare a list of points in a plane, written `x, y; x, y`.
    void add(const std::string &key, std::vector<std::array<double, 2>> &value,
             const std::string &help);

    /// Declare a vector of two formulas, written `x; y`. The second may be left out.
    void add_components(const std::string &key, Expression &x, Expression &y,
                        const std::string &help);

    /// Declare the name of an input file, relative to the file that sets it.
    void add_file(const std::string &key, std::filesystem::path &value, const std::string &help);

    /// Declare a list of named constants, such as `a=1, b=2*a`. The numbers, lists and formulas
    /// that are applied afterwards may use them, and their variables receive the values in place
    /// of the names. Each assignment to the key adds constants or changes them.
    void add_constants(const std::string &key, const std::string &help);

    /// Declare a choice among names; `value` receives the name as it is spelled in `names`.
    void add_choice(const std::string &key, std::string &value,
                    const std::vector<std::string> &names, const std::string &help);

    /// Declare a choice among the values of an enumeration, named in their order.
    template <typename Enumeration>
    void add_choice(const std::string &key, Enumeration &value,
                    const std::vector<std::string> &names, const std::string &help)
    {
      add_selection(
          key, names, help, [&value] { return static_cast<std::size_t>(value); },
          [&value](std::size_t index) { value = static_cast<Enumeration>(index); });
    }

    /// Give `role` to all keys that have been declared so far and begin with `start`.
    void mark(const std::string &start, KeyRole role);

    /// Whether `key` has the role.
    bool has_role(const std::string &key, KeyRole role) const;

    /// If an undeclared key begins with `start`, refuse it with the message `cause` in the place of
    /// "unknown key".
    void refuse(const std::string &start, const std::string &cause);

    /// Set the variable of the assignment's key. Throws an InputError that names the assignment's
    /// origin, the key and the cause if the value is not accepted.
    void apply(const Assignment &assignment);

    /// The declared spelling of the assignment's key. Throws an InputError if there is no such key.
    std::string resolve(const Assignment &assignment) const;

    /// Every declared key, in the order of declaration.
    std::vector<std::string> keys() const;

    /// Whether an assignment has set `key`.
    bool is_set(const std::string &key) const;

    /// The present value of the variable behind `key`, as text that apply() reads back exactly.
    std::string value(const std::string &key) const;

    /// The value that `key` had when it was declared.
    std::string default_value(const std::string &key) const;

    /// The message of `error` for the user. It starts with the place where the faulty key was set,
    /// or with `file` if nothing set that key.
    std::string explain(const InputError &error, const std::string &file) const;

    /// Write the present values, with their help, as a `.prm` file. A value that was given
    /// with named constants keeps their names.
    void write(std::ostream &out) const { write(out, {}); }

    /// The same, with other values for the keys of `replacements`.
    void write(std::ostream &out, const Values &replacements) const
    {
      write(out, replacements, {});
    }

    /// The same, without the keys that are `left_out`.
    void write(std::ostream &out, const Values &replacements,
               const std::set<std::string> &left_out) const;

    /// Declare every key to `handler` with its pattern and help, and with the present value as its
    /// default. The handler can then write and read the keys in any of deal.II's formats.
    void declare_to(dealii::ParameterHandler &handler) const;

    /// Write the parameter reference in Markdown. `suffix` follows each heading, and keys that
    /// `known` declares in the same way are left out.
    void write_reference(std::ostream &out, const std::string &suffix = "",
                         const Parameters *known = nullptr) const
    {
      write_reference(out, suffix, known, {});
    }

    /// The same, without the keys that are `left_out`.
    void write_reference(std::ostream &out, const std::string &suffix, const Parameters *known,
                         const std::set<std::string> &left_out) const;

  private:
    void add_selection(const std::string &key, const std::vector<std::string> &names,
                       const std::string &help, std::function<std::size_t()> get,
                       std::function<void(std::size_t)> set);

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
