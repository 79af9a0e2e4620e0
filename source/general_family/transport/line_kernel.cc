#include "general_family/transport/line_kernel.h"

#include "base/simd.h"
#include "general_family/discretization/upwind_element.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "general_family/transport/line_kernel.cc"
#include <hwy/foreach_target.h>

#include "base/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE
{
  // With the UpwindElement's complex numbers, a cell's four unknowns obey two complex equations.
  template <typename Tag>
  class Slices
  {
    using Real = simd::Vec<Tag>;
    static constexpr general::UpwindElement element = general::exact_element;

    struct Complex
    {
      Real re, im;

      HWY_INLINE Complex operator+(const Complex &z) const { return {re + z.re, im + z.im}; }
      HWY_INLINE Complex operator*(const Real factor) const { return {factor * re, factor * im}; }
      HWY_INLINE Complex operator*(const Complex &z) const
      {
        return {re * z.re - im * z.im, re * z.im + im * z.re};
      }
    };

    static HWY_INLINE Real all(const double value) { return simd::Set(Tag(), value); }
    static HWY_INLINE Real at(const double *values) { return simd::LoadU(Tag(), values); }

    static HWY_INLINE Complex from_ends(const Real entering, const Real leaving)
    {
      return {leaving, all(element.of_entering) * entering + all(element.of_leaving) * leaving};
    }

    static HWY_INLINE void to_ends(const Complex &z, const std::array<double *, 2> &ends,
                                   const std::size_t k)
    {
      simd::StoreU(all(element.entering(0, 1)) * z.im + all(element.entering(1, 0)) * z.re, Tag(),
                   ends[0] + k);
      simd::StoreU(z.re, Tag(), ends[1] + k);
    }

    struct Equation
    {
      Complex diagonal, load;
    };

    // All terms of the equation at the momentum point k but those that couple it along the force.
    static HWY_INLINE Equation equation_at(const general::kernels::HalfCell &cell,
                                           const std::size_t k, const double coupling)
    {
      const Real streaming = at(cell.speeds + k) * all(cell.inverse_width);
      const Real inflow = streaming * at(cell.entering + k);
      Real ends[2] = {all(element.of_inflow[0]) * inflow, all(element.of_inflow[1]) * inflow};
      for (std::size_t end = 0; end < 2; ++end)
      {
        ends[end] += at(cell.gain[end] + k) +
                     all(cell.force * cell.density[end]) * at(cell.balance + k) +
                     all(cell.fitted[end]) * at(cell.drifting + k);
        if (cell.history[0] != nullptr)
          ends[end] += all(cell.shift) * at(cell.history[end] + k);
      }
      return {{at(cell.rates + k) + all(cell.shift + coupling) + all(element.real) * streaming,
               all(element.imaginary) * streaming},
              from_ends(ends[0], ends[1])};
    }

  public:
    // Sweep as many slices as whole vectors hold, from `slice` on. Returns the first that is left.
    static std::size_t sweep(const general::kernels::HalfCell cell, std::size_t slice)
    {
      using general::far_share;
      using general::near_share;
      for (; slice + simd::Lanes(Tag()) <= cell.n_slices; slice += simd::Lanes(Tag()))
      {
        Complex trace = from_ends(at(cell.traces[0] + slice), at(cell.traces[1] + slice));
        for (std::size_t step = 0; step < cell.n_cells; ++step)
        {
          const std::size_t j = cell.is_rising ? step : cell.n_cells - 1 - step;
          const std::size_t upstream = (2 * j + (cell.is_rising ? 0 : 1)) * cell.n_slices + slice;
          const std::size_t downstream = (2 * j + (cell.is_rising ? 1 : 0)) * cell.n_slices + slice;
          const double coupling = 2 * cell.force / (cell.nodes[j + 1] - cell.nodes[j]);
          const Real near = all(coupling * near_share);
          const Real far = all(coupling * far_share);

          // Cramer's rule for  A_u u − far d = load_u + near t,  A_d d − near u = load_d + far t.
          const Equation up = equation_at(cell, upstream, coupling);
          const Equation down = equation_at(cell, downstream, coupling);
          Complex determinant = up.diagonal * down.diagonal;
          determinant.re -= near * far;
          const Complex inverse =
              Complex{determinant.re, simd::Neg(determinant.im)} *
              (all(1) / (determinant.re * determinant.re + determinant.im * determinant.im));
          const Complex up_load = up.load + trace * near;
          const Complex down_load = down.load + trace * far;
          const Complex u = (down.diagonal * up_load + down_load * far) * inverse;
          const Complex d = (up.diagonal * down_load + up_load * near) * inverse;
          to_ends(u, cell.f, upstream);
          to_ends(d, cell.f, downstream);
          trace = d * all(near_share) + u * all(far_share);
        }
        to_ends(trace, cell.traces, slice);
      }
      return slice;
    }
  };

  void sweep_half_cell(const general::kernels::HalfCell &cell)
  {
    std::size_t slice = Slices<PackTag>::sweep(cell, 0);
    slice = Slices<simd::CappedTag<double, 4>>::sweep(cell, slice);
    slice = Slices<simd::CappedTag<double, 2>>::sweep(cell, slice);
    Slices<simd::CappedTag<double, 1>>::sweep(cell, slice);
  }

  std::array<double, 2> weighted_sums(const std::size_t n, const double *f,
                                      const double *first_weights, const double *second_weights)
  {
    Pack first = spread(0);
    Pack second = spread(0);
    std::size_t k = 0;
    for (; k + pack_size <= n; k += pack_size)
    {
      const Pack values = simd::LoadU(PackTag(), f + k);
      first += values * simd::LoadU(PackTag(), first_weights + k);
      second += values * simd::LoadU(PackTag(), second_weights + k);
    }
    std::array<double, 2> sums = {sum(first), sum(second)};
    for (; k < n; ++k)
      sums = {sums[0] + f[k] * first_weights[k], sums[1] + f[k] * second_weights[k]};
    return sums;
  }
}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boltzsweep
{
  HWY_EXPORT(sweep_half_cell);
  HWY_EXPORT(weighted_sums);

  void general::kernels::sweep_half_cell(const HalfCell &cell)
  {
    HWY_DYNAMIC_DISPATCH(sweep_half_cell)(cell);
  }

  std::array<double, 2> general::kernels::weighted_sums(const std::size_t n, const double *f,
                                                        const double *first_weights,
                                                        const double *second_weights)
  {
    return HWY_DYNAMIC_DISPATCH(weighted_sums)(n, f, first_weights, second_weights);
  }
}
#endif
