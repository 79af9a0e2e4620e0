#include <boltzsweep/input/expression.h>

#include "input/formula_names.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <set>

namespace boltzsweep
{
  namespace
  {
    constexpr std::size_t maximum_length = 10000;

    double smoothstep(const double a, const double b, const double x)
    {
      const double u = a == b ? (x < a ? 0 : 1) : std::clamp((x - a) / (b - a), 0., 1.);
      return u * u * (3 - 2 * u);
    }

    // A Gaussian in cm⁻³, for a dose in cm⁻² and lengths in µm.
    double implant(const double depth, const double dose, const double range, const double straggle)
    {
      constexpr double per_centimetre = 1e4;
      return per_centimetre * dose / (std::sqrt(2 * M_PI) * straggle) *
             std::exp(-0.5 * std::pow((depth - range) / straggle, 2));
    }

    bool is_name_part(const char c)
    {
      return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z');
    }

    // muParser returns the last of several values with commas between them, and min and its like
    // take any number of arguments: it would accept 498,5*x and max(0,5*x, 1).
    void refuse_decimal_commas(const std::string &text)
    {
      struct Call
      {
        bool is_list;
        int n_commas = 0;
        bool has_suspect = false;
      };
      std::vector<Call> calls;
      for (std::size_t k = 0; k < text.size(); ++k)
        if (text[k] == '(')
        {
          const std::string name = k >= 3 ? text.substr(k - 3, 3) : "";
          calls.push_back({name == "min" || name == "max" || name == "sum" || name == "avg"});
        }
        else if (text[k] == ')' && !calls.empty())
          calls.pop_back();
        else if (text[k] == ',' && calls.empty())
          throw InputError(in_quotes(text) + " has a comma outside a function's arguments; write "
                                             "decimals with a point");
        else if (text[k] == ',' && calls.back().is_list)
        {
          Call &call = calls.back();
          call.has_suspect = call.has_suspect || (is_digit(text[k - 1]) && is_digit(text[k + 1]));
          if (++call.n_commas > 1 && call.has_suspect)
            throw InputError(in_quotes(text) + " may have a decimal comma; write decimals with a "
                                               "point, and a space after each argument's comma");
        }
    }

    void refuse_assignments(const std::string &text)
    {
      for (std::size_t k = 0; k < text.size(); ++k)
        if (text[k] == '=' && text[k + 1] != '=' &&
            (k == 0 || std::string_view("=<>!").find(text[k - 1]) == std::string::npos))
          throw InputError(in_quotes(text) + " has a single '='; compare with '=='");
    }

    // muParser would take a < x < b as (a < x) < b.
    void refuse_chained_comparisons(const std::string &text)
    {
      std::vector<bool> has_compared = {false}; // at each depth of brackets
      for (const char c : text)
        if (c == '(')
          has_compared.push_back(false);
        else if (c == ')' && has_compared.size() > 1)
          has_compared.pop_back();
        else if (c == '<' || c == '>')
        {
          if (has_compared.back())
            throw InputError(in_quotes(text) + " chains two comparisons; write a < x && x < b");
          has_compared.back() = true;
        }
        else if (std::string_view("&|,?:").find(c) != std::string::npos)
          has_compared.back() = false;
    }

    // Lower case, e for Fortran's exponent, ^ for its power, and no space before an argument list.
    std::string normalized(const std::string &formula)
    {
      const std::string text = folded(formula);
      std::string result;
      bool in_number = false;
      for (std::size_t k = 0; k < text.size(); ++k)
      {
        const char c = text[k];
        const char after = text[k + 1];
        if (c == '*' && after == '*')
        {
          result += '^';
          ++k;
        }
        else if (c != ' ' || after != '(')
          result +=
              in_number && c == 'd' && (is_digit(after) || after == '+' || after == '-') ? 'e' : c;
        in_number =
            (is_digit(c) || c == '.') && (in_number || k == 0 || !is_name_part(text[k - 1]));
      }
      // Without a space after it, muParser takes && for two of the operator &.
      for (const std::string doubled : {"&&", "||"})
      {
        boost::replace_all(result, doubled + " ", doubled);
        boost::replace_all(result, doubled, doubled + " ");
      }
      return result;
    }

    // deal.II's & and | round their operands to whole numbers.
    bool rounds_to_true(const double value)
    {
      return std::round(value) != 0;
    }

    // What deal.II's FunctionParser adds to muParser, and pi, smoothstep and implant.
    void define_language(mu::Parser &parser)
    {
      using Unary = double (*)(double);
      const std::pair<const char *, Unary> functions[] = {
          {"ceil", [](double a) { return std::ceil(a); }},
          {"floor", [](double a) { return std::floor(a); }},
          {"int", [](double a) { return std::round(a); }},
          {"cot", [](double a) { return 1 / std::tan(a); }},
          {"csc", [](double a) { return 1 / std::sin(a); }},
          {"sec", [](double a) { return 1 / std::cos(a); }},
          {"erf", [](double a) { return std::erf(a); }},
          {"erfc", [](double a) { return std::erfc(a); }}};
      for (const auto &[name, function] : functions)
        parser.DefineFun(name, function);
      parser.DefineFun(
          "if", +[](double test, double a, double b) { return test != 0 ? a : b; });
      parser.DefineFun(
          "pow", +[](double a, double b) { return std::pow(a, b); });
      parser.DefineFun("smoothstep", smoothstep);
      parser.DefineFun("implant", implant);
      parser.DefineOprt(
          "&", [](double a, double b) -> double { return rounds_to_true(a) && rounds_to_true(b); },
          mu::prLAND);
      parser.DefineOprt(
          "|", [](double a, double b) -> double { return rounds_to_true(a) || rounds_to_true(b); },
          mu::prLOR);
      parser.DefineConst("pi", M_PI);
    }
  }

  struct Expression::Implementation
  {
    Implementation(std::vector<std::string> names, const std::string &formula)
        : variables(std::move(names)),
          text(trimmed(formula)),
          values(variables.size())
    {
      if (text.empty())
        return;
      if (text.size() > maximum_length)
        throw InputError("the formula is longer than the limit of " +
                         std::to_string(maximum_length) + " characters");
      if (const auto given = parse_number(text))
      {
        number = *given;
        return;
      }
      const std::string plain = normalized(text);
      refuse_decimal_commas(plain);
      refuse_assignments(plain);
      refuse_chained_comparisons(plain);
      try
      {
        define_language(parser.emplace());
        for (std::size_t k = 0; k < variables.size(); ++k)
          parser->DefineVar(folded(variables[k]), &values[k]);
        refuse_unknown_functions(plain);
        // The optimiser multiplies out 100*(0.6 - x)/0.6, which is then not zero at x = 0.6, and
        // it cuts constant operands of && and || to whole numbers.
        parser->EnableOptimizer(false);
        parser->SetExpr(plain);
        for (const auto &[name, address] : parser->GetUsedVar())
          if (address != nullptr)
            used.insert(name);
          else
            refuse_name(name);
        parser->Eval();
      }
      catch (const mu::ParserError &error)
      {
        throw InputError(in_quotes(text) + " is not a formula: " + error.GetMsg().substr(0, 100));
      }
    }

    void refuse_unknown_functions(const std::string &formula) const
    {
      replace_names(
          formula,
          [this](const FormulaName &name)
          {
            if (!name.is_called || parser->GetFunDef().count(name.text) > 0)
              return name.text;
            if (name.text == "rand" || name.text == "rand_seed")
              throw InputError(in_quotes(name.text) + " is not allowed in " + in_quotes(text) +
                               ": a formula must give the same value each time it is evaluated");
            if (parser->GetVar().count(name.text) > 0 || parser->GetConst().count(name.text) > 0)
              return name.text; // a product without its sign, which muParser reports
            std::vector<std::string> functions;
            for (const auto &function : parser->GetFunDef())
              functions.push_back(function.first);
            throw InputError("unknown function " + in_quotes(name.text) + " in " + in_quotes(text) +
                             "; the nearest is '" + nearest_name(name.text, functions) + "'");
          });
    }

    [[noreturn]] void refuse_name(const std::string &name) const
    {
      throw InputError("unknown variable " + in_quotes(name) + " in " + in_quotes(text) + "; " +
                       (variables.empty() ? "a constant is needed here"
                                          : "the variables are " + boost::join(variables, ", ")));
    }

    std::vector<std::string> variables;
    std::string text;
    std::vector<double> values;
    std::set<std::string> used;
    // A parser is costly to set up, and most formulas are empty or a plain number.
    std::optional<mu::Parser> parser;
    double number = std::numeric_limits<double>::quiet_NaN();
  };

  Expression::Expression(std::vector<std::string> variables, const std::string &text)
      : implementation(std::make_unique<Implementation>(std::move(variables), text))
  {
  }

  Expression::Expression(const Expression &other) : Expression(other.variables(), other.text()) {}

  Expression &Expression::operator=(const Expression &other)
  {
    if (this != &other)
      implementation = std::make_unique<Implementation>(other.variables(), other.text());
    return *this;
  }

  Expression::~Expression() = default;

  double Expression::operator()(const std::initializer_list<double> arguments) const
  {
    if (!implementation->parser)
      return implementation->number;
    std::copy_n(arguments.begin(), std::min(arguments.size(), implementation->values.size()),
                implementation->values.begin());
    return implementation->parser->Eval();
  }

  bool Expression::empty() const
  {
    return implementation->text.empty();
  }

  bool Expression::uses(const std::string &variable) const
  {
    return implementation->used.count(folded(variable)) > 0;
  }

  const std::string &Expression::text() const
  {
    return implementation->text;
  }

  const std::vector<std::string> &Expression::variables() const
  {
    return implementation->variables;
  }

  double evaluate_constant(const std::string &text)
  {
    if (const auto number = parse_number(trimmed(text)))
      return *number;
    const Expression formula({}, text);
    if (formula.empty())
      throw InputError("a number is needed");
    const double value = formula({});
    if (!std::isfinite(value))
      throw InputError(in_quotes(text) + " is not a finite number");
    return value;
  }
}
