#include <boltzsweep/model/device_settings.h>

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/parameters.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  void DeviceSettings::declare(Parameters &parameters)
  {
    parameters.add("Device/Length", length,
                   "In µm. Empty: where the doping table ends, or else 0.6.", {1e-4, 1e4});
    parameters.add("Device/Doping", doping,
                   "The density of donors in cm^-3, of x in µm; it may jump. Empty: from Doping "
                   "file, or else 1e16.");
    parameters.add_file("Device/Doping file", doping_file,
                        "A table of x and the doping, in place of the formula; relative to the "
                        "file that names it.");
    parameters.add("Device/Mobility", mobility, "In cm²/Vs, of x and the doping N.");
    parameters.add("Device/Effective mass", constants.effective_mass, "In electron masses.",
                   {1e-3, 1e3});
    parameters.add("Device/Permittivity", constants.permittivity, "Relative to that of the vacuum.",
                   {1, 1e6});
    parameters.add("Device/Temperature", constants.temperature, "The lattice's, in K.", {0.1, 1e4});
    parameters.add("Device/Bias", bias,
                   "In V at the right contact, of t in ps. The built-in potential is added.");
    parameters.add_choice("Boundary/Type", boundary, {"contacts"}, "A device has contacts.");
  }

  std::optional<DopingTable> DeviceSettings::table() const
  {
    if (doping_file.empty())
      return std::nullopt;
    if (!doping.empty())
      throw InputError("Device/Doping file", "Device/Doping is set too; leave one of them empty");
    try
    {
      DopingTable table(read_lines(doping_file), doping_file.string());
      table.check_covers(length.value_or(std::max(table.rows().back().x, 1e-4)));
      return table;
    }
    catch (const InputError &error)
    {
      throw InputError("Device/Doping file", error.what());
    }
  }

  Device DeviceSettings::device(const std::optional<DopingTable> &table) const
  {
    constexpr auto constant = Function::Time::independent;
    Device device = constants;
    device.length = length.value_or(table ? table->rows().back().x : constants.length);
    Function profile = constants.doping;
    if (table)
      profile =
          Function([rows = *table](const double x, double, double) { return rows(x); }, constant);
    else if (!doping.empty())
      profile = checked_function("Device/Doping", doping, Sign::positive);

    // A contact has the doping just inside the device, even if a step lies on it.
    const double margin = 1e-14 * device.length;
    device.doping =
        Function([profile, margin, end = device.length - margin](const double x, double, double)
                 { return profile(std::clamp(x, margin, end), 0, 0); },
                 constant);
    device.mobility = Function(
        [formula = mobility, donors = device.doping](const double x, double, double)
        {
          const double n = donors(x, 0, 0);
          const double value = formula({x, n});
          if (!is_admissible(value, Sign::positive))
            refuse_value("Device/Mobility", value, Sign::positive,
                         "x = " + short_text(x, 6) + ", N = " + short_text(n));
          return value;
        },
        constant);
    device.bias = checked_function("Device/Bias", bias, Sign::any);
    return device;
  }
}
