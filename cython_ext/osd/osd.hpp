// Ordered statistics decoding.
#pragma once

#include "core/frames.hpp"

namespace gaut {

// `columns` holds the n columns of H.
Decoder* new_osd(const Limb* columns, int n, int limbs, int order, bool prune);

}  // namespace gaut
