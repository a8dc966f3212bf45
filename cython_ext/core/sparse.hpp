// Sparse binary matrices.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace gaut {

// Row i has its ones in the columns index[start[i]], ..., index[start[i + 1] - 1].
struct SparseRows {
    int columns = 0;
    std::vector<int32_t> start{0};
    std::vector<int32_t> index;

    int rows() const { return int(start.size()) - 1; }
    int degree(int row) const { return start[row + 1] - start[row]; }

    int max_degree() const {
        int most = 0;
        for (int i = 0; i < rows(); ++i) most = std::max(most, degree(i));
        return most;
    }
};

}  // namespace gaut
