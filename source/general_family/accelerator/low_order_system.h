#pragma once

#include "general_family/accelerator/hole_response.h"
#include "general_family/accelerator/low_order_cells.h"
#include "linear_algebra/nested_dissection.h"

namespace boltzsweep::general
{
  // The right side of the low-order system, which is made of a sweep's residuals, or its solution.
  struct LowOrderVector
  {
    Eigen::MatrixXd amplitudes; // a column for each cell, quadrant and corner, in that order

    // On the right side, Poisson's residual at the corners of each cell and then of each oxide's
    // cell. In a solution, the potential at each vertex.
    Vector potential;

    Vector response;         // at each contact face; on the right side, the flux that it lacks
    Eigen::MatrixXd outflow; // only on the right side: a column of tested fluxes for each wall face
    Vector fluxes;           // of a solution, as in State
    Vector levels;           // of a solution: the η of HoleResponse at each vertex, or nothing
  };

  // The LowOrderCells, joined by their upwind fluxes, with Poisson's equation, the walls and the
  // contacts. The amplitudes a of a cell obey
  //
  //     A a = load + B inflow − C χ,      outflow = D a,
  //
  // with the tested fluxes through its faces, and the potential χ at its corners. Static
  // condensation eliminates a, and leaves the cell's response matrix D A⁻¹ (B, −C) to the
  // NestedDissection. The holes' levels, where they are variables, go with the potential.
  template <int dim>
  class LowOrderSystem
  {
  public:
    // The references must outlive the system.
    LowOrderSystem(const Problem<dim> &problem, const LowOrderBasis<dim> &basis,
                   const LowOrderCells<dim> &cells, bool has_levels = false);

    bool has_levels() const { return n_levels > 0; }

    // Linearise about the present `cells`, and the unknowns from which they came. `vacuum` is that
    // of the Stage. A device with holes needs their response, until the next call.
    void factorize(const Parts<const double> &about, double vacuum,
                   const HoleResponse<dim> *response = nullptr);

    // Replace the right side by the solution.
    void solve(LowOrderVector &vector);

  private:
    static constexpr unsigned int n_corners = Problem<dim>::n_corners;
    static constexpr unsigned int n_pairs = Problem<dim>::n_pairs;
    using Element = typename SpaceMesh<dim>::Element;

    // How a contact's Injection follows the flux that reaches it.
    struct ContactResponse
    {
      Eigen::VectorXd inflow_by_response; // tested, for each quadrant that enters
      double response_by_outflow = 0;     // zero if it does not
    };

    struct Block
    {
      ByRows inverse; // of the cell's own equations; padded
      Eigen::Matrix<double, Eigen::Dynamic, n_corners> by_potential; // their derivatives
      Eigen::Matrix<double, Eigen::Dynamic, n_corners> by_level;     // if there are levels
      ByRows rows_by_load;                                           // rows_of() the inverse
    };

    Eigen::Index start(const unsigned int quadrant, const unsigned int corner) const
    {
      return (n_corners * quadrant + corner) * n;
    }

    bool is_unknown(unsigned int vertex) const;
    std::vector<NestedDissection::Cell> list_variables() const;

    ContactResponse response_of(std::size_t face, double response, double vacuum) const;
    Eigen::MatrixXd of_amplitudes(const ByRows &tested, std::size_t cell, unsigned int quadrant,
                                  unsigned int axis) const;
    Eigen::VectorXd amplitudes_of_shapes(std::size_t cell) const;
    void add_local_terms(std::size_t cell, const Parts<const double> &about, Block &block) const;
    void match_diffusion(std::size_t cell, unsigned int axis, Eigen::MatrixXd &local) const;
    void add_fitted_source(std::size_t cell, unsigned int axis, const Parts<const double> &about,
                           Block &block) const;
    void pin_well(std::size_t cell, const Parts<const double> &about, Block &block) const;
    void add_recombination(const typename HoleResponse<dim>::Cell &holes, Block &block) const;
    void add_holes(std::size_t cell, const typename HoleResponse<dim>::Cell &holes,
                   ByRows &matrix) const;
    void add_flight(std::size_t cell, ByRows &matrix) const;
    ByRows eliminate(std::size_t number, const Parts<const double> &about);

    // Each of these works on as many columns as its arguments have.
    template <typename Inflow, typename Load>
    void add_inflow(std::size_t cell, unsigned int axis, unsigned int side, const Inflow &inflow,
                    Load &load) const;
    template <typename Columns, typename Load>
    void add_columns(std::size_t cell, const Columns &columns, Load &load) const;
    ByRows outflow(std::size_t cell, unsigned int axis, unsigned int side,
                   const ByRows &amplitudes) const;
    ByRows returned_by_wall(std::size_t face, const ByRows &amplitudes) const;
    ByRows rows_of(std::size_t cell, const ByRows &amplitudes,
                   const typename HoleResponse<dim>::Cell *holes) const;

    double leaving_flux(std::size_t cell, unsigned int axis, unsigned int side,
                        const Eigen::VectorXd &amplitudes) const;
    Eigen::VectorXd reduced_load(std::size_t number, LowOrderVector &vector) const;
    void take_solution(std::size_t number, const Eigen::VectorXd &columns,
                       LowOrderVector &vector) const;

    const Problem<dim> &problem;
    const LowOrderBasis<dim> &basis;
    const LowOrderCells<dim> &cells;
    Eigen::Index n;        // functions in the basis
    Eigen::Index size;     // amplitudes in a cell
    Eigen::Index on_face;  // tested fluxes through a face, one way: by quadrant, corner and test
    Eigen::Index n_levels; // among a cell's variables, between its fluxes and its potentials
    const HoleResponse<dim> *hole_response = nullptr;
    std::vector<ContactResponse> contacts;
    std::optional<std::size_t> pinned_cell;
    std::vector<Block> blocks;
    NestedDissection dissection;
  };
}
