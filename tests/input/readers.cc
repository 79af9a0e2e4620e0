// Formulas, lists and tables as people type them.

#include "../tests.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/input/expression.h>
#include <boltzsweep/input/lists.h>
#include <boltzsweep/input/table.h>
#include <boltzsweep/input/text.h>

using namespace boltzsweep;

namespace
{
  template <typename Read>
  void check_refused(const Read &read, const std::string &text, const std::string &cause)
  {
    std::string message;
    try
    {
      read(text);
    }
    catch (const InputError &error)
    {
      message = error.what();
    }
    check(message.find(cause) != std::string::npos,
          text + " is refused with " + cause + ", not: " + message);
  }

  std::vector<TableRow> table(const std::string &text)
  {
    return parse_table(decode_lines(text, "t"), "t");
  }
}

int main()
{
  for (const char *text : {"2.5d-1", "0.5/2^1", "2**-2", "1 \u2212 0.75", "IF (1 < 2, .25, 0)",
                           "smoothstep(0, 1, 0.5)/2", "Sin(PI/2)/4"})
    check_close(evaluate_constant(text), 0.25, 1e-15, text);
  check_refused(evaluate_constant, "498,5*2", "comma");
  check_refused(evaluate_constant, "max(0,5*2, 1)", "comma");
  check_refused(evaluate_constant, "2*y", "unknown variable 'y'");
  check_refused(evaluate_constant, "1/0", "finite");
  check(parse_numbers("-0.1 : 0.1 : 0.3; 2, 3") ==
            std::vector<double>{-0.1, 0, 0.1, 0.2, 0.3, 2, 3},
        "a list");
  check_refused(parse_numbers, "0,5", "comma");
  passed("formulas");

  for (const char *text :
       {"0,1e17\n0.5,1e17\n0.5,2e15\n", "Wafer 7\r\nx;N\r\n0;1,0E+17\r\n\r\n0,5;1e17\r\n0,5;2e15",
        "# depth\r0.5\t2d15\r0.5  1e17 # step\r0 1e17\r"})
  {
    const auto rows = table(text);
    check(rows.size() == 3 && rows[0].x == 0 && rows[1].x == 0.5 && rows[1].value == 1e17 &&
              rows[2].value == 2e15,
          text);
  }
  check_refused(table, "0 1\n1 0\n", "t:2: the value");
  check_refused(table, "0;1,000\n1;2,000\n", "t:1: the comma");
  check_refused(table, "0,0,1e17\n0,5,1e17\n", "t:1: there are 3");
  check_refused(table, "0 1\n2 1\n1 1\n", "t:3: the positions");
  passed("tables");
}
