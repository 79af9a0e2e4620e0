// The vector type of the kernels. Highway compiles this once for each instruction set, hence the
// toggling guard.
#if defined(BOLTZSWEEP_PACK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BOLTZSWEEP_PACK_INL_H
#undef BOLTZSWEEP_PACK_INL_H
#else
#define BOLTZSWEEP_PACK_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE
{
  namespace simd = hwy::HWY_NAMESPACE;

  using PackTag = simd::CappedTag<double, 8>;
  using Pack = simd::Vec<PackTag>;
  constexpr std::size_t pack_size = simd::MaxLanes(PackTag());

  HWY_INLINE Pack spread(const double value)
  {
    return simd::Set(PackTag(), value);
  }

  HWY_INLINE Pack load(const double *aligned)
  {
    return simd::Load(PackTag(), aligned);
  }

  HWY_INLINE void store(const Pack value, double *aligned)
  {
    simd::Store(value, PackTag(), aligned);
  }

  HWY_INLINE double sum(const Pack value)
  {
    return simd::GetLane(simd::SumOfLanes(PackTag(), value));
  }
}
HWY_AFTER_NAMESPACE();

#endif
