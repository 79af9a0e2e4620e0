#pragma once

#include <algorithm>
#include <cmath>
#include <random>

inline std::mt19937 generator(7);

inline double uniform(const double low, const double high)
{
  return std::uniform_real_distribution<double>(low, high)(generator);
}

inline double log_uniform(const double low, const double high)
{
  return std::exp(uniform(std::log(low), std::log(high)));
}

inline void randomise(double *first, const std::size_t size, const double low, const double high)
{
  std::generate_n(first, size, [&] { return uniform(low, high); });
}
