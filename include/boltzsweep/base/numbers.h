#pragma once

#include <string>

namespace boltzsweep
{
  /// The shortest text that reads back as exactly `value`, in any locale.
  std::string exact_text(double value);

  /// `value` to a few significant digits, for messages, in any locale.
  std::string short_text(double value, int digits = 3);
}
