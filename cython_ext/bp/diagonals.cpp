#include "bp/diagonals.hpp"

namespace gaut {

constexpr size_t kLeastEdgesOfDiagonal = 4;  // on average; shorter ones do not pay

Diagonals::Diagonals(const SparseRows& matrix, int affine) : first_affine_(matrix.rows() - affine), checks_(matrix.rows()) {
    std::vector<size_t> latest(matrix.columns + kBand, SIZE_MAX);  // the last diagonal with each start
    for (int row = 0; row < checks_; ++row) {
        const int16_t c = row % kBand;
        const size_t band_begin = band_ends_.empty() ? 0 : band_ends_.back();
        for (int e = matrix.start[row]; e < matrix.start[row + 1]; ++e) {
            const int32_t start = matrix.index[e] - c;
            size_t& known = latest[start + kBand];
            const bool goes_on = known != SIZE_MAX && known >= band_begin && diagonals_[known].end == c;
            if (!goes_on) {
                known = diagonals_.size();
                diagonals_.push_back({start, c, c});
            }
            ++diagonals_[known].end;
        }
        if (c == kBand - 1 || row == checks_ - 1) band_ends_.push_back(diagonals_.size());
    }
    if (kLeastEdgesOfDiagonal * diagonals_.size() > matrix.index.size()) diagonals_ = std::vector<Diagonal>();
}

}  // namespace gaut
