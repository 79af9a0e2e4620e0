#include "general_family/discretization/state.h"

#include "base/parallel.h"
#include "output/archives.h"

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  namespace
  {
    void set_to_sum(Vector &result, const double a, const Vector &x, const double b,
                    const Vector &y)
    {
      AssertDimension(x.size(), y.size());
      result.resize(x.size());
      constexpr std::size_t grain = 1 << 18;
      for_ranges(x.size(), grain,
                 [&](const std::size_t first, const std::size_t end)
                 {
                   for (std::size_t k = first; k < end; ++k)
                     result[k] = a * x[k] + b * y[k];
                 });
    }
  }

  void State::combine(const double a, const State &x, const double b, const State &y)
  {
    for (const auto part :
         {&State::f, &State::fluxes, &State::unknowns, &State::holes, &State::quantum})
      set_to_sum(this->*part, a, x.*part, b, y.*part);
  }

  Vector State::electrostatic(const double *potential) const
  {
    Vector sum(potential, potential + shape->layout.n_vertices());
    for (std::size_t vertex = 0; vertex < quantum.size(); ++vertex)
      sum[vertex] += quantum[vertex];
    return sum;
  }

  void State::serialize(Archive &archive, const std::string &group)
  {
    archive.exchange_number(group + "/time", time);
    shape->layout.exchange_by_cell(archive, group + "/f", f, shape->n_values);
    shape->layout.exchange_unknowns(archive, group, unknowns);
    shape->layout.exchange_by_cell(archive, group + "/fluxes", fluxes, shape->n_fluxes);
    archive.exchange(group + "/displacement_flux", displacement.data(), displacement.size());
    archive.exchange_number(group + "/loss_flux", loss_flux);
    for (const auto &[name, values] : {std::pair{"/holes", &holes},
                                       {"/recombination", &recombination},
                                       {"/hole_inflows", &hole_inflows},
                                       {"/quantum", &quantum},
                                       {"/surface_rates", &surface_rates}})
      exchange_unless_empty(archive, group + name, *values);
  }
}
