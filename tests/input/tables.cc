// Doping tables as tools export them and people save them: each is read rightly or refused.

#include "../tests.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/files.h>
#include <boltzsweep/input/text.h>
#include <boltzsweep/model/doping_table.h>

using namespace boltzsweep;

namespace
{
  const std::string in_micrometres = "\n0,1e18\n0.2,1e16\n0.5,1e18\n";
  const std::string in_nanometres = "\n0,1e18\n200,1e16\n500,1e18\n";
  const std::string in_angstroms = "\n0,1e18\n2000,1e16\n5000,1e18\n";
  const std::string in_metres = "\n0,1e24\n2e-7,1e22\n5e-7,1e24\n";

  // A text, and the keys with which it is read.
  class Reading
  {
  public:
    explicit Reading(std::string text) : text(std::move(text)) {}

    template <typename Member, typename Value>
    Reading &with(Member DopingTable::Options::*member, const Value &value)
    {
      options.*member = Member(value);
      return *this;
    }

    Reading &with_length(const double value)
    {
      length = value;
      return *this;
    }

    DopingTable table() const { return {decode_lines(text, "t"), "t", options, length}; }

    // Also checks that the saved copy, read without keys, is the same table.
    void gives(const std::string &rows = in_micrometres) const
    {
      const DopingTable read = table();
      const std::vector<TableRow> expected = parse_table(decode_lines(rows, "rows"), "rows");
      check(read.rows().size() == expected.size(), "the number of rows of " + text);
      for (std::size_t k = 0; k < expected.size(); ++k)
      {
        check(read.rows()[k].x == expected[k].x, "the positions of " + text);
        check_close(read.rows()[k].value, expected[k].value, 1e-14, "the doping of " + text);
      }
      check(DopingTable(decode_lines(read.text(), "t"), "t", {}, length).text() == read.text(),
            "the copy of " + text);
    }

    void says(const std::string &words) const
    {
      const std::string description = table().description();
      check(description.find(words) != std::string::npos, description + " holds " + words);
    }

    void is_refused(const std::string &cause) const
    {
      std::string message;
      try
      {
        table();
      }
      catch (const InputError &error)
      {
        message = error.what();
      }
      check(message.find(cause) != std::string::npos,
            text + " is refused with " + cause + ", not: " + message);
    }

  private:
    std::string text;
    DopingTable::Options options;
    std::optional<double> length;
  };

  using Key = DopingTable::Options;

  Reading sample(const std::string &name)
  {
    return Reading(contents_of(SOURCE_DIR "/doping/" + name));
  }

  void check_units()
  {
    for (const char *name : {"reference", "unit_dose_comment", "unit_paren_exponent",
                             "unit_nm_missed", "unit_net_doping", "unit_metre_row"})
      sample(name + std::string(".csv")).gives();
    sample("unit_m3_missed.csv").gives("0,1e17\n0.2,1e15\n0.5,1e17");
    sample("unit_nm_missed.csv").says("column 1 'depth-nm' in nm (from the header)");
    sample("unit_nm_missed.csv").says("column 2 'N' in cm^-3 (assumed)");

    for (const char *header :
         {"A 50 nm channel", "x,N (cm -3)", "Oxide (nm) 5\nx (um),N (cm 3)", "x (depth),N (donors)",
          "# dose 5e12 cm^-2, 30 keV", "# mobility in cm2/Vs, speed in cm/s", "x N_D - N_A",
          "x ($\\mu$m),N (atoms/cc)", "x (\u00c2\u00b5m),N", "x (?m),N", "x,N (1/cm³)", "x,N\n3",
          "time step 3, final", "# 50 nm oxide, sample B", "x (microns),Sample (A)",
          "x,N (per cubic centimetre)"})
      Reading(header + in_micrometres).gives();
    for (const char *header :
         {"\"nm\",\"cm-3\"", "Depth nm,N", "Depth (nm)", "# x in nm, N in cm-3", "x_nm,N", "xnm,N",
          "N (cm-3) vs depth (nm)", "DepthNm,N", "Tiefe [nm];N", "x N\nnm cm-3",
          "x,N\n(nm),(cm-3)\n----,----", "# units: nm", "Depth (nm) Net doping (cm-3)",
          "x (nm),N (cm^(-3))", "x,N\nnm,"})
      Reading(header + in_nanometres).gives();
    for (const char *header : {"Depth(A),N (at/cm3)", "# depth unit: \u212b", "x (Ångström),N",
                               "x,N\nA,cm-3", "depth_A,N"})
      Reading(header + in_angstroms).gives();
    for (const char *header : {"x/m,N (m^{-3})", "x [ meters ],N (m**-3)", "x N\nm 1/m3",
                               "x in m, N in m⁻³", "x (m) N (m-3)"})
      Reading(header + in_metres).gives();

    for (const char *header :
         {"Depth (nm)\nx N", "# oxide thickness in nm", "x (mil),N", "x (a.u.),N",
          "Profile,length in nm", "x (0.1 nm),N", "# junction depth (nm): 50", "Sample (A)",
          "# oxide thickness in nm, second run", "x (nm) or (um),N"})
    {
      Reading(header + in_nanometres).is_refused("set Device/Table x unit");
      Reading(header + in_nanometres).with(&Key::x_unit, "nm").gives();
    }
    Reading("# substrate 1e21 m-3" + in_micrometres).is_refused("set Device/Table doping unit");
    Reading("Time (s),N" + in_micrometres).is_refused("not that of a position");
    Reading("x,N (cm-2)" + in_micrometres).is_refused("set Device/Table factor");
    Reading scaled("x,N (1e16 cm-3)\n0,100\n0.2,1\n0.5,100");
    scaled.is_refused("set Device/Table factor");
    scaled.with(&Key::factor, 1e16).gives();
    Reading(in_metres).is_refused("set Device/Table x unit");
    Reading(in_metres).with(&Key::x_unit, "m").with(&Key::doping_unit, "m^-3").gives();
    Reading(in_metres).with(&Key::x_unit, "m^-3").is_refused("x unit: 'm^-3' is not a unit");
    Reading("0 1e25\n1 1e25").is_refused("see Device/Table doping unit");
    Reading("0 16\n1 18").is_refused("t:2: the highest doping is 18");
    passed("units");
  }

  void check_rows()
  {
    sample("error_cell.csv").is_refused("t:3: '#REF!' is not a number");
    for (const std::string lost : {"#N/A", "#DIV/0!", "#NAME?", "#WERT!", "#####", "******", "NaN"})
      for (const std::string &row : {lost + ",1e16", lost + "\t1e16", "0.7;" + lost})
        for (const std::string &text : {row + "\n\n0.5,1e18\n0,1e18", "1,1e18\n" + row + "\n0,1e18",
                                        "1,1e18\n0.8,1e18\n" + row})
          Reading(text).is_refused("t:");
    Reading("0,1e18\n#REF!,#REF!\n1,1e18").is_refused("t:2: '#REF!' is not a number");
    Reading("x,N\n,1e16\n\n0.5,1e18\n0,1e18").is_refused("t:2: column 1 is empty");
    Reading("O.7,1e16\n0.5,1e18\n0,1e18").is_refused("t:1: 'O.7' is not a number");
    Reading("1,N/A\n0.7,1e16\n0,1e16").is_refused("t:1: 'N/A' is not a number");
    Reading("0,,1e18\n0.5,1e16,\n1,1e16,1e14").is_refused("t:2: there are 2 fields, not 3");
    Reading(in_micrometres + "End of data").is_refused("t:5: 'End of data' is not a row");
    Reading("#NOTE! checked\n,0,1e18,\n#0.1,1e17\n,0.2,1e16 #OK!\n#### end ####\n,0.5,1e18")
        .gives();
    passed("rows");
  }

  void check_columns()
  {
    sample("swapped_columns.csv").gives();
    sample("swapped_numbers.csv").is_refused("set Device/Table x column = 2");
    sample("swapped_columns.csv").with(&Key::x_column, "2").gives();
    sample("swapped_columns.csv").with(&Key::doping_column, "donors").gives();
    sample("three_columns.csv").is_refused("Device/Table doping column (1 'x (um)', 2 'P (cm-3)'");
    sample("three_columns.csv").with(&Key::doping_column, "P").gives();
    sample("three_columns.csv").with(&Key::doping_column, "4").is_refused("none of the 3 columns");
    sample("three_columns.csv")
        .with(&Key::x_column, "2")
        .with(&Key::doping_column, "2")
        .is_refused("the column of x too");
    Reading("0,0,1e16\n0,6,1e16").is_refused("if commas mark decimals");
    Reading("0 1e18 nm\n500 1e18 nm").is_refused("there are 3 fields");
    Reading cut("X (um),Y (um),NetActive\n0,1,1e18\n0.2,1,1e16\n0.5,1,1e18");
    cut.with(&Key::doping_column, "NetActive").is_refused("choose x with Device/Table x column");
    cut.with(&Key::x_column, "X").gives();
    passed("columns");
  }

  void check_window()
  {
    sample("negative_x.csv").gives("0,1e18\n.15,1e18\n.15,1e16\n.35,1e16\n.35,1e18\n.5,1e18");
    sample("negative_x.csv").says("from the table's x = -0.25 to 0.25 um");
    sample("negative_x.csv").with_length(0.5).says("x = -0.25 to 0.25 um");
    sample("negative_x.csv").with_length(0.25).says("x = 0 to 0.25 um, which leaves out 3 of");
    sample("negative_x.csv")
        .with(&Key::x_min, -0.1)
        .with(&Key::x_max, 0.1)
        .gives("0 1e16\n.2 1e16");
    sample("reference.csv").with_length(0.3).gives();
    sample("reference.csv").with_length(0.6).is_refused("t:4: the table ends at x = 0.5");
    sample("reference.csv")
        .with(&Key::x_min, 0.1)
        .with(&Key::x_max, 0.35)
        .gives("0,1e17\n0.1,1e16\n0.25,1e17");
    sample("reference.csv").with(&Key::x_max, 500).is_refused("x max: t reaches from x = 0 to 0.5");
    sample("reference.csv").with(&Key::x_min, -1).is_refused("x min: t reaches from");
    sample("reference.csv").with(&Key::x_min, 0.3).with(&Key::x_max, 0.2).is_refused("be above");

    sample("oxide_zeros.csv").is_refused("'0' is not positive; set Device/Table x min = 0,");
    sample("oxide_zeros.csv").with(&Key::x_min, 0).gives();
    Reading tail(in_micrometres + "0.6,0\n0.7,0");
    tail.is_refused("t:5: the value '0' is not positive; set Device/Table x max = 0.5,");
    tail.with(&Key::x_max, 0.5).gives();
    check(Reading(in_micrometres + "0.6,-1e15").table()(0.6) == -1e15, "a p-type layer");
    sample("starts_after_zero.csv").is_refused("set Device/Table x min = 0.005");
    sample("starts_after_zero.csv").with(&Key::x_min, 0.005).gives("0,1e18\n.195,1e16\n.495,1e18");
    sample("starts_after_zero.csv")
        .with(&Key::x_min, 0)
        .gives("0,1e18\n0.005,1e18\n0.2,1e16\n0.5,1e18");
    passed("window");
  }

  void check_exports()
  {
    Reading srim = sample("srim_range.txt");
    srim.is_refused("Device/Table doping column");
    srim.with(&Key::doping_column, "P").is_refused("set Device/Table factor to the dose");
    srim.with(&Key::factor, 1e13).is_refused("Device/Table background");
    srim.with(&Key::background, 1e15).is_refused("Device/Table x min");
    srim.with(&Key::x_min, 0)
        .gives("0 8.01e17\n.100001 8.01e17\n.200001 2.01e17\n.300001 1e15\n.400001 1e15");

    sample("sentaurus.plx").is_refused("several curves (1 'BoronActiveConcentration', 2 'Phos");
    sample("sentaurus.plx").with(&Key::doping_column, "PhosphorusActiveConcentration").gives();
    Reading("{ Distance Value Material }\n{ 0 1e18 Si }\n{ .2 1e16 Si }\n{ .5 1e18 Si }").gives();
    Reading("NetActive(C1(n1)) X,NetActive(C1(n1)) Y" + in_micrometres).gives();
    sample("suprem.txt").is_refused("t:2: 'oxide' is no semiconductor; set Device/Table x min = 0");
    sample("suprem.txt").with(&Key::x_min, 0).gives();
    sample("sims.txt").with(&Key::doping_column, "6").gives();
    sample("sims.txt").with(&Key::doping_column, "C").is_refused("names several");
    passed("exports");
  }

  void check_acceptors()
  {
    for (const char *header : {"\"BoronActiveConcentration\"", "x,B (cm-3)", "x,N_A", "x,11B",
                               "x,N_A-N_D", "# Boron profile", "An implant of boron\nx,N"})
      check(Reading(header + in_micrometres).table().is_headed_as_acceptors(), header);
    for (const char *header : {"x,N", "x,N_D-N_A", "# boron background 1e15", "Sample B",
                               "Compensated with boron\nx,Phosphorus"})
      check(!Reading(header + in_micrometres).table().is_headed_as_acceptors(), header);
    passed("acceptors");
  }

  void check_paths()
  {
    namespace fs = std::filesystem;
    const fs::path root = fs::current_path() / "paths";
    fs::remove_all(root);
    fs::create_directories(root / "far/target");
    fs::create_directory_symlink("far/target", root / "link");
    check(absolute_path("paths/link/../t.csv") == root / "far/t.csv", "the parent of a target");
    check(absolute_path("paths/./far/../link/t.csv") == root / "link/t.csv", "a link stays");
    check(!fs::exists(absolute_path("paths/missing/../far")), "no way through a missing directory");
    fs::remove_all(root);
    passed("paths");
  }
}

int main()
{
  check_units();
  check_rows();
  check_columns();
  check_window();
  check_exports();
  check_acceptors();
  check_paths();
}
