// Elimination and enumeration on packed binary rows.
#pragma once

#include "core/bits.hpp"
#include "core/watch.hpp"

namespace gaut {

// Gauss-Jordan elimination in place, trying the columns in the given order. Returns the pivots.
std::vector<int32_t> row_reduce(Limb* rows, int count, int limbs, const int32_t* order, int columns, Watch& watch);

// The `limit` lightest sums of exactly `terms` rows that weigh at most `max_weight`.
std::vector<Limb> light_sums(const Limb* rows, int count, int limbs, int terms, int max_weight, size_t limit,
                             Watch& watch);

}  // namespace gaut
