#include <boltzsweep/paper_family/norms.h>

#include "meshing/error_norm.h"

#include <boltzsweep/paper_family/phase_space_dofs.h>

namespace boltzsweep
{
  double relative_error(const Mesh &mesh, const Distribution &f, const Function &reference,
                        const double time)
  {
    const PhaseSpaceDofs phase_space(mesh);
    return squared_error<2>(phase_space.dof_handler(), phase_space.to_vector(f),
                            [&](const auto &point) { return reference(point[0], point[1], time); })
        .relative();
  }

  double relative_error(const Mesh &mesh, const Vector &field, const Function &reference,
                        const double time)
  {
    return BoxFunction<1>({mesh.nodes()}, 0)
        .set([&](const std::size_t cell, unsigned int) { return field[cell]; })
        .error_against([&](const auto &point) { return reference(point[0], 0, time); })
        .relative();
  }
}
