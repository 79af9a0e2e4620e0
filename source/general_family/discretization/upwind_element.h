#pragma once

namespace boltzsweep::general
{
  // A discontinuous linear function along one axis of space, with the value a where the electrons
  // enter its cell and b where they leave. On a cell of width one its upwind derivative is
  //
  //     derivative (a, b) − of_inflow (what flies in).
  //
  // The kernels write the function as the complex number b + i (of_entering a + of_leaving b). The
  // matrix then acts as the product with its eigenvalue, real + i imaginary.
  struct UpwindElement
  {
    constexpr double mode(const double a, const double b) const
    {
      return of_entering * a + of_leaving * b;
    }

    // The value a, from the two parts of the complex number.
    constexpr double entering(const double b, const double of_mode) const
    {
      return (1 / of_entering) * of_mode - (of_leaving / of_entering) * b;
    }

    double derivative[2][2];
    double of_inflow[2];
    double of_entering, of_leaving;
    double real, imaginary;
  };

  // With exact integrals, as in the paper.
  constexpr UpwindElement exact_element = {{{3, 1}, {-3, 1}},  {4, -2}, 2.1213203435596426,
                                           0.7071067811865476, 2,       1.4142135623730951};

  // With the trapezoidal rule, which lumps the mass matrix. The dense edge of a cell then sends
  // nothing to its empty edge, and the diffusion limit has five points and stays positive (Adams,
  // Nuclear Science and Engineering 137, 2001).
  constexpr UpwindElement lumped_element = {{{1, 1}, {-1, 1}}, {2, 0}, 1, 0, 1, 1};
}
