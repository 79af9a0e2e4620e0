#pragma once

// The paper's diodes, and a plain way to run them.

#include "tests.h"

#include <boltzsweep/input/text.h>
#include <boltzsweep/paper_family/steady_state.h>
#include <boltzsweep/paper_family/time_integrator.h>

#include <algorithm>
#include <map>

namespace boltzsweep
{
  inline Model diode(const double epsilon, const double least_frequency, const double bias = 1)
  {
    const auto channel = [](const double x)
    {
      const auto step = [x](const double start)
      {
        const double u = std::clamp((x - start) / 0.04, 0., 1.);
        return u * u * (3 - 2 * u);
      };
      return step(0.08) - step(0.48);
    };
    Model model;
    model.epsilon = epsilon;
    model.alpha = 0.129;
    model.beta = 0.803;
    model.doping = Function([=](double x, double, double) { return 500 - 498 * channel(x); },
                            Function::Time::independent);
    model.collision_frequency =
        Function([=](double x, double, double) { return 1 - (1 - least_frequency) * channel(x); },
                 Function::Time::independent);
    model.right_potential = bias;
    return model;
  }

  inline Model diode(const std::string &name)
  {
    return name == "single_0.2"     ? diode(0.2, 1)
           : name == "single_0.002" ? diode(0.002, 1)
           : name == "silicon"      ? diode(0.056, 0.277)
                                    : diode(0.002, 0.01);
  }

  inline Mesh diode_mesh(const unsigned int n, const Element element = Element::Q1,
                         const double v_max = 2)
  {
    return Mesh::uniform(0, 0.6, n, v_max, n, element);
  }

  struct Outcome
  {
    State state;
    SolveReport report;
  };

  inline Outcome simulate(const Model &model, const Mesh &mesh, const TimeSettings &time,
                          const SolverSettings &settings = {})
  {
    Problem problem(model, mesh);
    ImplicitSolver solver(problem, settings);
    Outcome outcome = {problem.initial_state(), {}};
    State &state = outcome.state;
    if (time.is_steady())
      outcome.report = solve_steady_state(solver, cold_start(solver, state), state);
    else
      for (TimeIntegrator integrator(solver, time);
           !integrator.is_finished(state) && outcome.report.status == Status::converged;)
        outcome.report.append(integrator.advance(state, time.final_time).report);
    return outcome;
  }

  inline TimeSettings steps(const std::string &scheme, const double final_time, const double n)
  {
    TimeSettings time;
    time.scheme = scheme;
    time.final_time = final_time;
    time.step = final_time / n;
    return time;
  }

  // The rows of a CSV file below its header.
  inline std::vector<std::vector<std::string>> read_rows(const std::string &file)
  {
    std::vector<std::vector<std::string>> rows;
    for (const std::string &line : read_lines(file))
      if (!line.empty())
        rows.push_back(split(line, ","));
    rows.erase(rows.begin());
    return rows;
  }

  // The best of the paper's eight methods, for each problem and number of steps.
  inline std::map<std::pair<std::string, int>, double>
  fewest_sweeps_of_paper(const std::string &file)
  {
    std::map<std::pair<std::string, int>, double> best;
    for (const auto &row : read_rows(file))
      if (!row[4].empty())
      {
        double &fewest = best.try_emplace({row[0], std::stoi(row[1])}, 1e9).first->second;
        fewest = std::min(fewest, std::stod(row[4]));
      }
    return best;
  }
}
