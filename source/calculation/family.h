#pragma once

#include "calculation/calculation.h"
#include "calculation/setup.h"

#include <boltzsweep/discretization/grading.h>

#include <memory>

namespace boltzsweep
{
  // The estimated discretisation error of a steady state, relative to its current or to the floor.
  struct MeshError
  {
    double of_x = 0; // signed
    double of_v = 0; // signed
    double loss = 0; // through the largest speed

    // How far the profiles lie from those on the other meshes; only if the state asked for it.
    double profiles_in_x = 0;
    double profiles_in_v = 0;

    double share_of_y = 0; // in `of_x`, which in a plane is the error of both axes

    // The two signed parts may cancel, but at least this share of their sizes is taken to remain.
    double uncertainty = 0.15;

    double total() const
    {
      return std::max(std::abs(of_x + of_v), uncertainty * (std::abs(of_x) + std::abs(of_v))) +
             loss;
    }
  };

  // A kind of discretisation, set up for one problem. It chooses meshes, and makes a Calculation on
  // any of them. The Setup that it was made for outlives it and its calculations.
  class Family
  {
  public:
    // A mesh whose solution helps to estimate the error on another one.
    struct Comparison
    {
      std::string name; // of its group in a checkpoint
      Grid grid;
      bool is_counted = true; // whether its sweeps count among those of the run

      // If not zero, the mesh is given up after so many sweeps, and its answer has no currents.
      unsigned int most_sweeps = 0;
    };

    enum class Purpose
    {
      results,   // the user sees it
      comparison // only its answer counts, so it needs no drift-diffusion beside it
    };

    virtual ~Family() = default;

    // The mesh that a run starts on. The family chooses what the keys leave open.
    virtual Grid first_grid() const = 0;

    // Throws an InputError if the run cannot fit in memory on that mesh.
    virtual std::unique_ptr<Calculation> calculation(const Grid &grid, const SolverSettings &solver,
                                                     Purpose purpose) const = 0;

    // About the bytes that a run on that mesh takes.
    virtual double memory_needed(const Grid &grid) const = 0;

    // The meshes from which mesh_error() estimates the error on `grid`, in the order of solving.
    virtual std::vector<Comparison> comparisons(const Grid &grid) const = 0;

    // The error of `answer`, given the answers on those meshes.
    virtual MeshError mesh_error(const Grid &grid, const Answer &answer,
                                 const std::vector<Answer> &others) const = 0;

    // How accurate the solves on those meshes need be, if the mesh is the program's choice.
    virtual double comparison_tolerance() const { return 0; }

    // Whether the error at one bias of a sweep may stand for that at another, to save its estimate.
    virtual bool errs_alike(double /*bias*/, double /*other_bias*/) const { return false; }

    // Whether a solve takes long enough to show its progress, and to avoid doing it twice.
    virtual bool has_costly_solves() const { return false; }

    // The next mesh to try, if the error is too large and the keys leave a choice that helps.
    virtual std::optional<Grid> finer_grid(const Grid &grid, const MeshError &error) const = 0;

    // For the log.
    virtual std::string describe(const Grid &grid) const = 0;
  };

  // Profiles are read in pictures, so their tolerance is looser than that of the current.
  inline double profile_tolerance(const MeshSettings &settings)
  {
    return std::max(5 * settings.tolerance, 0.02);
  }

  // Whether a part of the error is above its `share` of the tolerance, or the profiles above
  // theirs.
  inline bool is_too_coarse(const MeshSettings &settings, const double share, const double error,
                            const double of_profiles)
  {
    return std::abs(error) > share * settings.tolerance ||
           of_profiles > profile_tolerance(settings);
  }

  // `grid` with each cell in space cut in two, along the axes for which the keys leave that open.
  inline Grid bisected_in_space(const MeshSettings &settings, Grid grid)
  {
    if (!settings.n_x && settings.x_nodes.empty())
      grid.x_nodes = bisected(grid.x_nodes);
    if (!grid.y_nodes.empty() && !settings.n_y && settings.y_nodes.empty())
      grid.y_nodes = bisected(grid.y_nodes);
    return grid;
  }
}
