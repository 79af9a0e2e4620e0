// The numbers with which plane_kernel.cc works, for each instruction set.
#if defined(BOLTZSWEEP_PLANE_NUMBERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BOLTZSWEEP_PLANE_NUMBERS_INL_H
#undef BOLTZSWEEP_PLANE_NUMBERS_INL_H
#else
#define BOLTZSWEEP_PLANE_NUMBERS_INL_H
#endif

#include "base/pack-inl.h"
#include "general_family/discretization/gauss_shares.h"
#include "general_family/discretization/upwind_element.h"
#include "general_family/transport/plane_kernel.h"

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE::plane
{
  using namespace general::kernels;
  using general::far_share;
  using general::near_share;
  using Mask = simd::Mask<PackTag>;

  template <bool is_lumped>
  constexpr general::UpwindElement element =
      is_lumped ? general::lumped_element : general::exact_element;

  struct Complex
  {
    Pack re, im;

    HWY_INLINE Complex operator+(const Complex &z) const { return {re + z.re, im + z.im}; }
    HWY_INLINE Complex operator*(const Complex &z) const
    {
      return {re * z.re - im * z.im, re * z.im + im * z.re};
    }
    HWY_INLINE Complex plus(const Pack a, const Complex &b) const
    {
      return {simd::MulAdd(a, b.re, re), simd::MulAdd(a, b.im, im)};
    }
    HWY_INLINE Complex minus(const Pack a, const Complex &b) const
    {
      return {simd::NegMulAdd(a, b.re, re), simd::NegMulAdd(a, b.im, im)};
    }
    HWY_INLINE Complex plus(const Complex &a, const Complex &b) const
    {
      return {simd::NegMulAdd(a.im, b.im, simd::MulAdd(a.re, b.re, re)),
              simd::MulAdd(a.im, b.re, simd::MulAdd(a.re, b.im, im))};
    }
    HWY_INLINE Complex times(const Pack factor) const { return {factor * re, factor * im}; }
    HWY_INLINE Complex conjugate_times(const Pack factor) const
    {
      return {factor * re, simd::NegMulAdd(factor, im, spread(0))};
    }
    HWY_INLINE Complex minus_square(const Complex &z) const
    {
      return {simd::MulAdd(z.im, z.im, simd::NegMulAdd(z.re, z.re, re)),
              simd::NegMulAdd(z.re + z.re, z.im, im)};
    }
    HWY_INLINE Pack norm() const { return simd::MulAdd(im, im, re * re); }
  };

  // A bilinear function has four modes, with the two numbers of FaceValues along x (bit 0 of the
  // index) and along y (bit 1). Its Pair is half of (m0 − m3) + i (m1 + m2) and of
  // (m0 + m3) + i (m1 − m2). The upwind derivatives act on these as products: that along x with
  // the element's eigenvalue over h on both, and that along y with the same on the first and its
  // conjugate on the second.
  struct Pair
  {
    Complex first, second;

    static HWY_INLINE Pair zero() { return {{spread(0), spread(0)}, {spread(0), spread(0)}}; }

    HWY_INLINE Pair plus(const Pack factor, const Pair &z) const
    {
      return {first.plus(factor, z.first), second.plus(factor, z.second)};
    }

    // The modes on the faces through which the electrons leave.
    HWY_INLINE Pack last_corner() const { return first.re + second.re; }
    HWY_INLINE Pack across(const int axis) const
    {
      return axis == 0 ? first.im - second.im : first.im + second.im;
    }
  };

  // The same function as in Corners, in one vector's lanes.
  struct CornerPacks
  {
    Pack at[4];

    static HWY_INLINE CornerPacks zero() { return {{spread(0), spread(0), spread(0), spread(0)}}; }

    HWY_INLINE CornerPacks times(const Pack factor) const
    {
      return {{factor * at[0], factor * at[1], factor * at[2], factor * at[3]}};
    }
    HWY_INLINE CornerPacks minus(const Pack factor, const CornerPacks &f) const
    {
      return {{at[0] - factor * f.at[0], at[1] - factor * f.at[1], at[2] - factor * f.at[2],
               at[3] - factor * f.at[3]}};
    }
  };

  // UpwindElement::mode() and entering(), without the work that the lumped element does not need.
  template <bool is_lumped>
  HWY_INLINE Pack mode(const Pack a, const Pack b)
  {
    constexpr general::UpwindElement own = element<is_lumped>;
    return is_lumped ? a : simd::MulAdd(spread(own.of_entering), a, spread(own.of_leaving) * b);
  }

  template <bool is_lumped>
  HWY_INLINE Pack entering(const Pack b, const Pack of_mode)
  {
    constexpr general::UpwindElement own = element<is_lumped>;
    return is_lumped
               ? of_mode
               : simd::MulAdd(spread(own.entering(0, 1)), of_mode, spread(own.entering(1, 0)) * b);
  }

  template <bool is_lumped>
  HWY_INLINE Pair pair_of(const CornerPacks &f, const Pack factor = spread(1))
  {
    const Pack half = spread(0.5) * factor;
    const Pack top = mode<is_lumped>(f.at[2], f.at[3]);
    const Pack right = mode<is_lumped>(f.at[1], f.at[3]);
    const Pack both = mode<is_lumped>(mode<is_lumped>(f.at[0], f.at[1]), top);
    const Pack re = half * f.at[3], im = half * top;
    return {{re - half * both, im + half * right}, {re + half * both, im - half * right}};
  }

  // `start` plus `factor` times the function.
  template <bool is_lumped>
  HWY_INLINE CornerPacks corners_of(const Pair &z, const CornerPacks &start,
                                    const double factor = 1)
  {
    const Pack last = z.last_corner(), top = z.across(1);
    const Pack lower_right = entering<is_lumped>(last, z.across(0));
    const Pack bottom = entering<is_lumped>(top, z.second.re - z.first.re);
    const Pack share = spread(factor);
    return {{start.at[0] + share * entering<is_lumped>(lower_right, bottom),
             start.at[1] + share * lower_right,
             start.at[2] + share * entering<is_lumped>(last, top), start.at[3] + share * last}};
  }

  HWY_INLINE void swap_where(const Mask mask, Pack &a, Pack &b)
  {
    const Pack first = simd::IfThenElse(mask, b, a);
    b = simd::IfThenElse(mask, a, b);
    a = first;
  }

  HWY_INLINE void swap_where(const Mask mask, Pair &a, Pair &b)
  {
    swap_where(mask, a.first.re, b.first.re);
    swap_where(mask, a.first.im, b.first.im);
    swap_where(mask, a.second.re, b.second.re);
    swap_where(mask, a.second.im, b.second.im);
  }

  // The lanes of a Diagonal that one vector holds.
  struct Share
  {
    HWY_INLINE Pack get(const Lanes &values) const { return load(values.values + first()); }
    HWY_INLINE void put(const Pack value, Lanes &place) const
    {
      store(value, place.values + first());
    }

    HWY_INLINE CornerPacks get(const Corners &f) const
    {
      return {{get(f.at[0]), get(f.at[1]), get(f.at[2]), get(f.at[3])}};
    }
    HWY_INLINE void put(const CornerPacks &f, Corners &place) const
    {
      for (int k = 0; k < 4; ++k)
        put(f.at[k], place.at[k]);
    }

    // Between its passes, the kernel keeps a Pair in the place of each point's FaceValues.
    HWY_INLINE Complex get(const Lanes (&z)[2]) const { return {get(z[0]), get(z[1])}; }
    HWY_INLINE void put(const Complex &z, Lanes (&place)[2]) const
    {
      put(z.re, place[0]);
      put(z.im, place[1]);
    }
    HWY_INLINE Pair get(const FaceValues &z) const { return {get(z.parts[0]), get(z.parts[1])}; }
    HWY_INLINE void put(const Pair &z, FaceValues &place) const
    {
      put(z.first, place.parts[0]);
      put(z.second, place.parts[1]);
    }

    // A vector that holds all lanes needs no offsets.
    HWY_INLINE std::size_t first() const { return pack_size == n_lanes ? 0 : offset; }

    std::size_t offset;
  };

  // Exchanges a momentum point with its images along x, along y and along both, in the lanes where
  // the force slows the electrons down. Along an axis on which all lanes agree, it does nothing.
  struct Mirror
  {
    HWY_INLINE Mirror(const Diagonal &task, const Share share)
    {
      for (const int axis : {0, 1})
      {
        is_falling[axis] = share.get(task.falling[axis]) > spread(0);
        all_fall[axis] = simd::AllTrue(PackTag(), is_falling[axis]);
        is_mixed[axis] = !all_fall[axis] && !simd::AllFalse(PackTag(), is_falling[axis]);
      }
    }

    HWY_INLINE void operator()(Pair (&z)[4]) const
    {
      if (is_mixed[0])
      {
        swap_where(is_falling[0], z[0], z[1]);
        swap_where(is_falling[0], z[2], z[3]);
      }
      if (is_mixed[1])
      {
        swap_where(is_falling[1], z[0], z[2]);
        swap_where(is_falling[1], z[1], z[3]);
      }
    }

    Mask is_falling[2];
    bool all_fall[2], is_mixed[2];
  };

  // Hands out pieces of Diagonal::work.
  class Room
  {
  public:
    explicit Room(Lanes *work) : next(reinterpret_cast<Pack *>(work)) {}

    template <typename Item>
    Item *take(const std::size_t n)
    {
      Item *const items = reinterpret_cast<Item *>(next);
      next = reinterpret_cast<Pack *>(items + n);
      return items;
    }

  private:
    Pack *next;
  };
}
HWY_AFTER_NAMESPACE();

#endif
