#include <boltzsweep/paper_family/assembled_transport.h>

#include <boltzsweep/paper_family/moments.h>
#include <boltzsweep/paper_family/phase_space_dofs.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace boltzsweep
{
  namespace
  {
    using CellIterator = dealii::DoFHandler<2>::active_cell_iterator;
    using DofIndices = std::vector<dealii::types::global_dof_index>;

    constexpr unsigned int n_gauss_points = 3; // each way, as for the projection of the data

    // A row couples a cell to itself and to two upwind neighbours, each with up to four unknowns.
    constexpr unsigned int most_entries_in_row = 3 * 4;

    // deal.II numbers the two faces across x before the two across v.
    constexpr unsigned int n_x_faces = 2;

    // Assembles the weak form of a sweep. With the flow a = (v, β²E) and σ = ω/ε, it says that for
    // every cell K and every test function g,
    //
    //   ∫_K (shift + σ) f g − f a·∇g  +  ∫_∂K (a·n) f_upwind g  =  ∫_K (σ M ρ + source) g.
    //
    // The upwind value of f comes from the neighbouring cell, except on three kinds of face. It is
    // the given inflow at the ends, the given trace on v = 0, and zero at ±v_max.
    class Assembler
    {
    public:
      Assembler(const Problem &problem, const PhaseSpaceDofs &dofs, const StepTerms &terms,
                const Unknowns &given)
          : matrix(dofs.dof_handler().n_dofs(), dofs.dof_handler().n_dofs(), most_entries_in_row),
            load(dofs.dof_handler().n_dofs()),
            problem(problem),
            mesh(problem.mesh()),
            terms(terms),
            given(given),
            element(dofs.dof_handler().get_fe()),
            source(terms.source != nullptr ? dofs.to_vector(*terms.source) : load),
            values(element, dealii::QGauss<2>(n_gauss_points),
                   point_flags | dealii::update_gradients),
            face_values(element, dealii::QGauss<1>(n_gauss_points),
                        point_flags | dealii::update_normal_vectors),
            upwind_values(element, dealii::QGauss<1>(n_gauss_points), dealii::update_values),
            indices(element.n_dofs_per_cell()),
            upwind_indices(indices),
            cell_matrix(indices.size()),
            upwind_matrix(indices.size())
      {
        if (terms.second_source != nullptr)
          source.add(terms.second_weight, dofs.to_vector(*terms.second_source));
        for (const auto &cell : dofs.dof_handler().active_cell_iterators())
        {
          column = dofs.column(cell);
          row = dofs.row(cell);
          cell->get_dof_indices(indices);
          cell_matrix = 0;
          add_volume_terms(cell);
          for (const unsigned int face : cell->face_indices())
            add_face_terms(cell, face);
          matrix.set(indices, cell_matrix);
        }
        matrix.compress(dealii::VectorOperation::insert);
      }

      dealii::TrilinosWrappers::SparseMatrix matrix;
      dealii::Vector<double> load;

    private:
      dealii::Tensor<1, 2> flow(const dealii::Point<2> &point) const
      {
        return dealii::Point<2>(point[1], problem.model().acceleration(given.field[column]));
      }

      double at_x(const Profile &profile, const dealii::Point<2> &point) const
      {
        return profile[column].at(2 * (point[0] - mesh.x(column)) / mesh.width(column));
      }

      double at_v(const Profile &profile, const dealii::Point<2> &point) const
      {
        return profile[row].at(2 * (point[1] - mesh.v(row)) / mesh.dv());
      }

      void add_volume_terms(const CellIterator &cell)
      {
        const Model &model = problem.model();
        values.reinit(cell);
        Vector source_values(values.n_quadrature_points);
        values.get_function_values(source, source_values);
        for (const unsigned int q : values.quadrature_point_indices())
        {
          const dealii::Point<2> &point = values.quadrature_point(q);
          const double sigma =
              model.collision_frequency(point[0], 0, problem.time()) / model.epsilon;
          const double gain =
              sigma * at_v(problem.maxwellian(), point) * at_x(given.density, point) +
              terms.source_weight * source_values[q];
          for (const unsigned int a : values.dof_indices())
          {
            const double test = (terms.shift + sigma) * values.shape_value(a, q) -
                                flow(point) * values.shape_grad(a, q);
            for (const unsigned int b : values.dof_indices())
              cell_matrix(a, b) += test * values.shape_value(b, q) * values.JxW(q);
            load[indices[a]] += gain * values.shape_value(a, q) * values.JxW(q);
          }
        }
      }

      // An outflow face adds to the cell's own block. An inflow face adds to the load if its upwind
      // value is given, and otherwise couples the cell to its neighbour.
      void add_face_terms(const CellIterator &cell, const unsigned int face)
      {
        face_values.reinit(cell, face);
        const bool is_end = cell->at_boundary(face) && face < n_x_faces;
        const bool is_at_rest = std::abs(cell->face(face)->center()[1]) < 0.25 * mesh.dv();

        if (flow(cell->center()) * face_values.normal_vector(0) >= 0)
          add_flux(face_values, cell_matrix);
        else if (is_end || is_at_rest)
          for (const unsigned int q : face_values.quadrature_point_indices())
          {
            const dealii::Point<2> &point = face_values.quadrature_point(q);
            const double entering = is_end ? at_v(given.inflow, point) : at_x(given.trace, point);
            for (const unsigned int a : face_values.dof_indices())
              load[indices[a]] -= normal_flow(q) * entering * face_values.shape_value(a, q);
          }
        else if (!cell->at_boundary(face))
        {
          upwind_values.reinit(cell->neighbor(face), cell->neighbor_of_neighbor(face));
          cell->neighbor(face)->get_dof_indices(upwind_indices);
          upwind_matrix = 0;
          add_flux(upwind_values, upwind_matrix);
          matrix.set(indices, upwind_indices, upwind_matrix);
        }
      }

      double normal_flow(const unsigned int q) const
      {
        return flow(face_values.quadrature_point(q)) * face_values.normal_vector(q) *
               face_values.JxW(q);
      }

      void add_flux(const dealii::FEFaceValues<2> &upwind, dealii::FullMatrix<double> &block) const
      {
        for (const unsigned int q : face_values.quadrature_point_indices())
          for (const unsigned int a : face_values.dof_indices())
            for (const unsigned int b : upwind.dof_indices())
              block(a, b) +=
                  normal_flow(q) * upwind.shape_value(b, q) * face_values.shape_value(a, q);
      }

      const dealii::UpdateFlags point_flags =
          dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values;
      const Problem &problem;
      const Mesh &mesh;
      const StepTerms &terms;
      const Unknowns &given;
      const dealii::FiniteElement<2> &element;
      dealii::Vector<double> source;
      dealii::FEValues<2> values;
      dealii::FEFaceValues<2> face_values, upwind_values;
      DofIndices indices, upwind_indices;
      dealii::FullMatrix<double> cell_matrix, upwind_matrix;
      unsigned int column = 0;
      unsigned int row = 0;
    };

    class AssembledTransport : public Transport
    {
    public:
      explicit AssembledTransport(const Problem &problem) : problem(problem), dofs(problem.mesh())
      {
      }

      void solve(const StepTerms &terms, const Unknowns &given, SweepResult &result,
                 Distribution *f) override
      {
        const Mesh &mesh = problem.mesh();
        const Assembler system(problem, dofs, terms, given);
        dealii::Vector<double> solution(system.load.size());
        dealii::SolverControl control;
        dealii::TrilinosWrappers::SolverDirect solver(
            control, dealii::TrilinosWrappers::SolverDirect::AdditionalData());
        solver.solve(system.matrix, solution, system.load);

        std::optional<Distribution> own;
        Distribution &solved = f != nullptr ? *f : own.emplace(mesh);
        dofs.from_vector(solution, solved);

        const auto [density, flux] = speed_moments(mesh, solved, /*order=*/0);
        result.density = density;
        result.flux = flux;
        result.outflow = outflow_of(solved);
        for (unsigned int i = 0; i < mesh.n_x(); ++i)
        {
          const unsigned int rising = rising_half(given.field[i]);
          result.exit[rising][i] = value_at_largest_speed(solved, rising, i);
          result.exit[1 - rising][i] = value_at_rest(solved, 1 - rising, i);
        }
      }

    private:
      const Problem &problem;
      PhaseSpaceDofs dofs;
    };
  }

  std::unique_ptr<Transport> make_assembled_transport(const Problem &problem)
  {
    return std::make_unique<AssembledTransport>(problem);
  }
}
