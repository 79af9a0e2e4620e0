#pragma once

#include <boltzsweep/discretization/distribution.h>

#include <deal.II/base/data_out_base.h>

namespace boltzsweep
{
  // `scale` f as patches for deal.II's writers, without the triangulation, which would cost more
  // than the solve. A patch covers up to `coarsening` cells each way, on one side of v = 0, and
  // holds the bilinear L² projection of f.
  class PhaseSpacePatches : public dealii::DataOutInterface<2>
  {
  public:
    PhaseSpacePatches(const Mesh &mesh, const Distribution &f, unsigned int coarsening,
                      double scale);

  private:
    const std::vector<dealii::DataOutBase::Patch<2>> &get_patches() const override
    {
      return patches;
    }

    std::vector<std::string> get_dataset_names() const override { return {"f"}; }

    std::vector<dealii::DataOutBase::Patch<2>> patches;
  };
}
