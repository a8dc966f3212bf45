// The transform and the judge of binary codes.
#pragma once

#include "core/sparse.hpp"
#include "ensemble/ensemble.hpp"

namespace gaut {

// Entry j of the new LLRs is gains[j] times the box-plus over row j of the matrix. An empty row gives a known zero,
// or past the first n rows the LLR 0 of an auxiliary variable.
// Each of the three may be absent: null, or for the gains empty.
Transform* new_transform(int n, const SparseRows* matrix, const std::vector<float>& gains, const LinearMap* way_back);

Judge* new_judge(const SparseRows& checks);

}  // namespace gaut
