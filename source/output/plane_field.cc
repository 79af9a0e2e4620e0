#include "output/plane_field.h"

#include "meshing/cartesian_triangulation.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/numerics/data_out.h>

namespace boltzsweep
{
  void write_plane_fields(const Vector &x_nodes, const Vector &y_nodes,
                          const std::vector<PlaneField> &fields, const VtuSeries &series,
                          const Vector &times)
  {
    using namespace dealii::DataComponentInterpretation;
    std::vector<const CornerValues *> components;
    std::vector<std::string> names;
    std::vector<DataComponentInterpretation> kinds;
    for (const PlaneField &field : fields)
      for (const CornerValues &component : field.components)
      {
        AssertIndexRange(field.components.size(), 3);
        components.push_back(&component);
        names.push_back(field.name);
        kinds.push_back(field.components.size() == 1 ? component_is_scalar
                                                     : component_is_part_of_vector);
      }

    dealii::Triangulation<2> plane;
    make_cartesian_triangulation<2>({x_nodes, y_nodes}, plane);
    const dealii::FESystem<2> element(dealii::FE_DGQ<2>(1), components.size());
    dealii::DoFHandler<2> dofs(plane);
    dofs.distribute_dofs(element);
    dealii::Vector<double> values(dofs.n_dofs());
    const std::size_t n_columns = x_nodes.size() - 1;
    for (const auto &cell : dofs.active_cell_iterators())
      for (unsigned int k = 0; k < element.n_dofs_per_cell(); ++k)
      {
        const auto [component, corner] = element.system_to_component_index(k);
        values[cell->dof_index(k)] = (*components[component])(
            cell->active_cell_index() % n_columns, cell->active_cell_index() / n_columns, corner);
      }
    dealii::DataOut<2> out;
    out.add_data_vector(dofs, values, names, kinds);
    out.build_patches(dealii::MappingCartesian<2>());
    series.write(out, times);
  }
}
