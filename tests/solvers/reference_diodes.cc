// Converged results of an independent prototype, and the paper's sweep counts.

#include "../diodes.h"

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/paper_family/moments.h>

using namespace boltzsweep;

namespace
{
  void check_values(const std::vector<std::string> &row, const SolverSettings &settings)
  {
    const Model model = diode(row[0]);
    const Mesh mesh = diode_mesh(200, row[1] == "Q1" ? Element::Q1 : Element::P1);
    const auto [state, report] = simulate(model, mesh, steps(row[2], 0.5, 4), settings);
    const std::string name = row[0] + " " + row[1] + " " + row[2] + " " + settings.accelerator;
    check(report.status == Status::converged, name + " converges");
    const Vector values = {mesh.integral(state.unknowns.density), l2_norm_squared(mesh, state.f),
                           l2_norm(mesh, state.unknowns.field),
                           state.face_flux.front() / model.epsilon,
                           state.face_flux.back() / model.epsilon};
    for (std::size_t k = 0; k < values.size(); ++k)
      check_close(values[k], std::stod(row[4 + k]), 1e-5, name);
    if (row[2] == "steady")
    {
      check_below(report.sweeps, 15, name + " sweeps");
      check_close(values[3], values[4], 1e-6, name + " has one current");
    }
  }

  void check_efficiency()
  {
    const auto best = fewest_sweeps_of_paper(SOURCE_DIR "/../reference/paper_sweeps.csv");
    check(best.size() == 32, "the paper has 32 rows");

    SolverSettings tight;
    tight.tolerance = 1e-11;
    double log_gain = 0;
    for (const auto &[row, fewest] : best)
    {
      const Mesh mesh = diode_mesh(200, Element::P1);
      const TimeSettings time = steps("Euler", 0.5, row.second);
      const Outcome usual = simulate(diode(row.first), mesh, time);
      const State exact = simulate(diode(row.first), mesh, time, tight).state;
      check(usual.report.status == Status::converged && usual.report.sweeps < fewest,
            "fewer sweeps");
      log_gain += std::log(fewest / usual.report.sweeps) / 32;
      for (unsigned int i = 0; i < mesh.n_x(); ++i)
        check_close(usual.state.unknowns.density[i].mean, exact.unknowns.density[i].mean, 1e-7,
                    "density");
      check_close(usual.state.face_flux.front(), exact.face_flux.front(), 1e-7, "left current");
      check_close(usual.state.face_flux.back(), exact.face_flux.back(), 1e-7, "right current");
    }
    check_below(4.4, std::exp(log_gain), "the gain over the paper's best methods");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  SolverSettings plain;
  plain.accelerator = "none";
  plain.anderson_history = AndersonHistory::restart;
  plain.tolerance = 1e-11;
  const auto rows = read_rows(SOURCE_DIR "/../reference/diode_values.csv");
  check(rows.size() == 24, "all rows are read");
  for (const auto &row : rows)
  {
    check_values(row, {});
    if (row[2] != "steady" && row[0] != "single_0.002")
      check_values(row, plain);
  }
  passed("values");
  check_efficiency();
  passed("efficiency");
}
