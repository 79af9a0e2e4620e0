#pragma once

#include "calculation/calculation.h"
#include "calculation/setup.h"

#include <boltzsweep/meshing/grading.h>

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

    double of_charges = 0; // the largest, relative to their charge_scale()

    // The two signed parts may cancel, but at least this share of their sizes is taken to remain.
    double uncertainty = 0.15;

    double total() const
    {
      return std::max(std::abs(of_x + of_v), uncertainty * (std::abs(of_x) + std::abs(of_v))) +
             loss;
    }

    // Of the currents and the charges.
    double largest() const { return std::max(total(), of_charges); }

    // False if a solve has failed.
    bool is_known() const { return std::isfinite(total()); }

    static MeshError unknown() { return {HUGE_VAL}; }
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

      // Such a mesh only tells where to refine. It comes last, and only if the error is too large.
      bool is_for_refinement = false;
    };

    // Points of a bias sweep that share a mesh.
    struct Stretch
    {
      std::size_t end; // the number of the first point behind them
      Grid grid;
    };

    enum class Purpose
    {
      results,   // the user sees it
      comparison // only its answer counts, so it needs no drift-diffusion beside it
    };

    virtual ~Family() = default;

    // The mesh that a run starts on. The family chooses what the keys leave open.
    virtual Grid first_grid() const = 0;

    // The stretch that begins with the point number `first`. Without stretches, all points share
    // one mesh, and a refinement starts the sweep anew.
    virtual std::optional<Stretch> stretch_from(std::size_t /*first*/) const
    {
      return std::nullopt;
    }

    // Throws an InputError if the run cannot fit in memory on that mesh.
    virtual std::unique_ptr<Calculation> calculation(const Grid &grid, const SolverSettings &solver,
                                                     Purpose purpose) const = 0;

    // About the bytes that a run on that mesh takes.
    virtual double memory_needed(const Grid &grid) const = 0;

    // The meshes from which mesh_error() estimates the error on `grid`, in the order of solving.
    virtual std::vector<Comparison> comparisons(const Grid &grid) const = 0;

    // The number of the one whose solution is the best guess on `grid`.
    virtual std::size_t start_among_comparisons() const { return 1; }

    // The error of `answer`, at a sweep's `bias`, given the answers on those meshes.
    virtual MeshError mesh_error(const Grid &grid, std::optional<double> bias, const Answer &answer,
                                 const std::vector<Answer> &others) const = 0;

    // What those answers alone show of that error, if it is enough for finer_grid() to refine. The
    // solve on `grid` would then be in vain.
    virtual std::optional<MeshError> foreseen_error(const Grid & /*grid*/,
                                                    std::optional<double> /*bias*/,
                                                    const std::vector<Answer> & /*others*/) const
    {
      return std::nullopt;
    }

    // How accurate the solves on those meshes need be, if the mesh is the program's choice.
    virtual double comparison_tolerance() const { return 0; }

    // Whether the error at one bias of a sweep may stand for that at another, to save its estimate.
    virtual bool errs_alike(double /*bias*/, double /*other_bias*/) const { return false; }

    // Whether a solve takes long enough to show its progress, and to avoid doing it twice.
    virtual bool has_costly_solves() const { return false; }

    // The next mesh to try, if the error is too large or unknown and the keys leave a choice that
    // helps.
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

  // `grid` with each cell along x cut in two, if the keys leave that open.
  inline Grid bisected_in_space(const MeshSettings &settings, Grid grid)
  {
    if (!settings.n_x && settings.x_nodes.empty())
      grid.x_nodes = bisected(grid.x_nodes);
    return grid;
  }
}
