#include "input/table_words.h"

#include "input/formula_names.h"

#include <boltzsweep/input/text.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <map>
#include <set>

namespace boltzsweep
{
  namespace
  {
    using Names = std::set<std::string>;

    const Names position_names = {"x", "z", "depth", "distance", "position", "pos", "coordinate"};
    const Names doping_names = {
        "n", "nd", "d", "c", "conc", "donor", "donors", "concentration", "density", "doping"};

    // These may stand between a name or a number and its unit.
    const Names fillers = {"in", "is", "unit", "units", "per", "at", "atom", "atoms", "ions"};

    struct Length
    {
      std::string name;
      double in_micrometres;
      double cubes_in_cubic_centimetre;
      Names spellings;
    };

    const Length *length_spelled(std::string word)
    {
      static const std::vector<Length> lengths = {
          {"um", 1, 1e12, {"um", "mum", "micron", "micrometer", "micrometre"}},
          {"nm", 1e-3, 1e21, {"nm", "nanometer", "nanometre"}},
          {"angstrom", 1e-4, 1e24, {"a", "ang", "angstrom", "angstroem"}},
          {"mm", 1e3, 1e3, {"mm", "millimeter", "millimetre"}},
          {"cm", 1e4, 1, {"cm", "centimeter", "centimetre"}},
          {"m", 1e6, 1e-6, {"m", "meter", "metre"}}};
      if (word.size() > 3 && word.back() == 's')
        word.pop_back();
      for (const Length &length : lengths)
        if (length.spellings.count(word) > 0)
          return &length;
      return nullptr;
    }

    std::string in_plain_letters(const std::string &original)
    {
      std::string text = folded(original);
      for (const auto &[from, to] : {std::pair{"µ", "u"},
                                     {"μ", "u"},
                                     {"?m", "um"},
                                     {"\ufffdm", "um"},
                                     {"$", ""},
                                     {"\\mu ", "u"},
                                     {"\\mu", "u"},
                                     {"(u)", "(um)"},
                                     {"ö", "o"},
                                     {"Å", "ang"},
                                     {"\u212b", "ang"},
                                     {"å", "ang"},
                                     {"angngstr", "angstr"},
                                     {"³", "3"},
                                     {"²", "2"},
                                     {"⁻", "-"},
                                     {"nano m", "nanom"},
                                     {"micro m", "microm"},
                                     {"/cc", "/cm3"},
                                     {"depth", "depth "}})
        boost::replace_all(text, from, to);
      return text;
    }

    bool is_letter(const char c)
    {
      return c >= 'a' && c <= 'z';
    }

    bool is_among(const char c, const std::string_view signs)
    {
      return signs.find(c) != std::string::npos;
    }

    // The end of a number such as 5, 1.5e-6 or 10^18.
    std::size_t end_of_number(const std::string &text, std::size_t place)
    {
      while (true)
      {
        while (is_digit(text[place]) || text[place] == '.')
          ++place;
        if (text[place] != 'e' && text[place] != '^')
          return place;
        const std::size_t exponent = text.find_first_not_of("+-({", place + 1);
        if (exponent == std::string::npos || !is_digit(text[exponent]))
          return place;
        place = exponent;
      }
    }

    // The size of the exponent in cm3, cm-3, cm^(-3) or cm**-2, and where it ends.
    std::pair<int, std::size_t> power_after(const std::string &text, const std::size_t place)
    {
      const std::size_t digit = text.find_first_not_of(" ^*({-+\\", place);
      if (digit == std::string::npos || !is_among(text[digit], "23") ||
          end_of_number(text, digit) != digit + 1)
        return {1, place};
      const bool has_bracket = text.find_first_of("({", place) < digit;
      const bool is_closed = has_bracket && is_among(text[digit + 1], ")}");
      return {text[digit] - '0', digit + (is_closed ? 2 : 1)};
    }
  }

  Wording::Wording(const std::string &text)
  {
    split_into_words(in_plain_letters(text));
    const Word *previous = nullptr;
    for (std::size_t k = 0; k < words.size(); ++k)
    {
      Word &word = words[k];
      word.unit = unit_at(k);
      if (word.unit)
      {
        const Names &names =
            word.unit->quantity == Quantity::length ? position_names : doping_names;
        mentions.push_back({*word.unit, previous != nullptr && previous->is_number,
                            k + 1 < words.size() && words[k + 1].is_number, word.is_bracketed,
                            previous == nullptr || names.count(previous->text) > 0});
      }
      else if (fillers.count(word.text) == 0)
        previous = &word;
      if (word.unit && previous != nullptr && previous->is_number) // the number has its unit now
        previous = &word;
    }
  }

  void Wording::split_into_words(const std::string &text)
  {
    Word next;
    int depth = 0;
    for (std::size_t place = 0; place < text.size();)
    {
      const char c = text[place];
      std::size_t end = place + 1;
      if (!is_letter(c) && !is_digit(c))
      {
        depth += is_among(c, "([{<") ? 1 : is_among(c, ")]}>") && depth > 0 ? -1 : 0;
        next.before = c == ' ' ? next.before : c;
      }
      else if (c == '1' && text[end] == '/') // as in 1/cm3
        next.before = '/';
      else
      {
        next.is_number = is_digit(c);
        next.is_bracketed = depth > 0;
        if (next.is_number)
          end = end_of_number(text, place);
        while (!next.is_number && is_letter(text[end]))
          ++end;
        next.text = text.substr(place, end - place);
        if (next.text.size() > 2 && next.text[0] == 'x' && length_spelled(next.text.substr(1)))
        {
          next.text = "x"; // as in xnm
          end = place + 1;
        }
        if (next.text != "a" && length_spelled(next.text) != nullptr)
          std::tie(next.power, end) = power_after(text, end);
        if (!words.empty() && words.back().text == "cubic")
        {
          words.pop_back();
          next.power = 3;
        }
        words.push_back(std::move(next));
        next = {};
      }
      place = end;
    }
  }

  // Whether a lone "m" or "a" is a unit, and not an article, the name of a sample or part of N_A.
  bool Wording::is_letter_a_unit(const std::size_t index) const
  {
    const Word &word = words[index];
    const bool ends_phrase = index + 1 == words.size() || !is_among(words[index + 1].before, " .");
    if (static_cast<unsigned char>(word.before) > 127) // perhaps a damaged µ
      return false;
    if (index == 0 || word.is_bracketed)
      return ends_phrase;
    const std::string &previous = words[index - 1].text;
    if (is_among(word.before, "_/"))
      return previous != "n";
    return (position_names.count(previous) > 0 || fillers.count(previous) > 0) &&
           (ends_phrase || word.text == "m");
  }

  std::optional<Unit> Wording::unit_at(const std::size_t index) const
  {
    const Word &word = words[index];
    const Length *length = length_spelled(word.text);
    if (length == nullptr || (word.text.size() == 1 && word.power == 1 && !is_letter_a_unit(index)))
      return std::nullopt;
    if (word.power == 3)
      return Unit{Quantity::density, length->name + "^-3", length->cubes_in_cubic_centimetre};
    const bool is_speed =
        index + 1 < words.size() && words[index + 1].before == '/' && words[index + 1].text == "s";
    if (word.power == 2 || is_speed)
      return Unit{Quantity::other, length->name, 1};
    return Unit{Quantity::length, length->name, length->in_micrometres};
  }

  std::size_t Wording::n_names() const
  {
    return std::count_if(words.begin(), words.end(),
                         [](const Word &word) {
                           return !word.unit && !word.is_number && fillers.count(word.text) == 0;
                         });
  }

  bool Wording::names_position() const
  {
    return std::any_of(words.begin(), words.end(),
                       [](const Word &word) { return position_names.count(word.text) > 0; });
  }

  bool Wording::names_time_or_count() const
  {
    static const Names names = {"time", "cycle", "cycles", "index"};
    const auto is_number = [](const Word &word) { return word.is_number; };
    return !names_position() && std::none_of(words.begin(), words.end(), is_number) &&
           std::any_of(words.begin(), words.end(),
                       [](const Word &word) { return names.count(word.text) > 0; });
  }

  bool Wording::is_per_dose() const
  {
    const Word *previous = nullptr;
    for (const Word &word : words)
    {
      if (previous != nullptr && previous->power == 3 && word.power == 2)
        return true;
      if (fillers.count(word.text) == 0)
        previous = &word;
    }
    return false;
  }

  // The first dopant counts, as in N_D - N_A.
  Dopant Wording::dopant(const bool is_heading) const
  {
    using Starts = std::map<std::string, Dopant>;
    constexpr Dopant donor = Dopant::donor;
    constexpr Dopant acceptor = Dopant::acceptor;
    static const Starts names = {{"donor", donor},       {"phosphor", donor}, {"arsenic", donor},
                                 {"antimony", donor},    {"n type", donor},   {"boron", acceptor},
                                 {"acceptor", acceptor}, {"p type", acceptor}};
    static const Starts symbols = {
        {"nd ", donor},    {"n d ", donor},      {"p ", donor},         {"as ", donor},
        {"sb ", donor},    {"net", donor},       {"na ", acceptor},     {"n a ", acceptor},
        {"b ", acceptor},  {"bf ", acceptor},    {"bactive", acceptor}, {"btotal", acceptor},
        {"al ", acceptor}, {"alumin", acceptor}, {"mg ", acceptor},     {"magnesium", acceptor},
        {"zn ", acceptor}, {"zinc", acceptor},   {"indium", acceptor},  {"beryllium", acceptor}};
    static const Names surroundings = {"background", "substrate", "wafer"};
    const auto is_surrounding = [](const Word &word) { return surroundings.count(word.text) > 0; };
    if (!is_heading && std::any_of(words.begin(), words.end(), is_surrounding))
      return Dopant::unknown;
    for (std::size_t k = 0; k < words.size(); ++k)
    {
      const std::string pair =
          words[k].text + ' ' + (k + 1 < words.size() ? words[k + 1].text : "") + ' ';
      for (const Starts *starts : {&names, &symbols})
        for (const auto &[start, dopant] : *starts)
          if ((is_heading || starts == &names) && pair.rfind(start, 0) == 0)
            return dopant;
    }
    return Dopant::unknown;
  }
}
