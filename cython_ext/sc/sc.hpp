// Successive cancellation (SC) of any binary code, with or without a list.
#pragma once

#include "core/frames.hpp"
#include "sc/tree.hpp"

namespace gaut {

struct ScOptions {
    int list_size;
    bool exact;     // the exact box-plus, in place of min-sum
    bool adaptive;  // the list runs only where the checks at the end do not confirm the word of plain SC
    std::vector<int32_t> erased;  // indices without a position, whose LLR is 0
};

// Position j of the code is x[order[j]]. The decoder does not own the tree.
Decoder* new_sc(const Tree& tree, const std::vector<int32_t>& order, const ScOptions& options);

}  // namespace gaut
