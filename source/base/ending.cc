#include "base/ending.h"

#include <boltzsweep/base/exceptions.h>

#include <cstring>
#include <filesystem>

namespace boltzsweep
{
  Ending ending_for_exception()
  {
    try
    {
      throw;
    }
    catch (const InputError &error)
    {
      return {Ending::bad_input, error.what(), error.key()};
    }
    catch (const OutputError &error)
    {
      return {Ending::cannot_write, error.what(), ""};
    }
    catch (const std::filesystem::filesystem_error &error)
    {
      return {Ending::cannot_write,
              "cannot write " + error.path1().string() + ": " + error.code().message(), ""};
    }
    catch (const std::bad_alloc &)
    {
      return {Ending::solver_failed, "out of memory; use fewer Mesh/X cells or Mesh/V cells", ""};
    }
    catch (const std::exception &error)
    {
      return {Ending::solver_failed, error.what(), ""};
    }
  }

  void throw_for(const Ending &ending)
  {
    if (!ending.key.empty())
      throw InputError(ending.key, ending.message.substr(ending.key.size() + std::strlen(": ")));
    if (ending.status == Ending::bad_input)
      throw InputError(ending.message);
    if (ending.status == Ending::cannot_write)
      throw OutputError(ending.message);
    throw std::runtime_error(ending.message);
  }
}
