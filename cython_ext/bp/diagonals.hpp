// The test of all checks, for a matrix whose ones lie on diagonals, as in cyclic and quasi-cyclic codes.
//
// The checks are cut into bands. Along a diagonal, the checks of a band have consecutive variables, so one
// operation on vectors adds a variable to each of them. A mask has one bit for each lane of the BP kernel.
#pragma once

#include "core/sparse.hpp"
#include "simd/vectors.hpp"

namespace gaut {

class Diagonals {
public:
    static constexpr int kBand = 16;  // checks

    // The last `affine` checks have a syndrome.
    Diagonals(const SparseRows& matrix, int affine);

    // Whether they are faster than the edges one by one. Only then may `violated` be called.
    bool pay() const { return !diagonals_.empty(); }

    // The lanes in which some check fails, as in Graph::satisfied. It may stop once it has all of `wanted`.
    // It reads up to kBand masks before and after `bits`.
    template <class Mask>
    Mask violated(const Mask* bits, const LaneSet* syndrome, Mask wanted) const {
        constexpr int kBytes = std::min<int>(kVectorBytes, kBand * sizeof(Mask));
        constexpr int kStep = kBytes / sizeof(Mask);
        typedef Mask Part __attribute__((vector_size(kBytes)));
        const Mask* ones = kStairs<Mask>.ones();
        const Diagonal* diagonal = diagonals_.data();
        Part violations{};
        for (int band = 0; band < int(band_ends_.size()); ++band) {
            Part parities[kBand / kStep] = {};
            for (int c = std::max(band * kBand, first_affine_); c < std::min((band + 1) * kBand, checks_); ++c)
                parities[c % kBand / kStep][c % kStep] = syndrome[c - first_affine_];
            for (const Diagonal* end = diagonals_.data() + band_ends_[band]; diagonal < end; ++diagonal) {
                unroll<kBand / kStep>([&](int i) GAUT_LAMBDA {
                    const Part is_on_it = load<Part>(ones - diagonal->first + i * kStep) &
                                          load<Part>(ones + kBand - diagonal->end + i * kStep);
                    parities[i] ^= load<Part>(bits + diagonal->start + i * kStep) & is_on_it;
                });
            }
            for (const Part part : parities) violations |= part;
            if (band % 4 == 3 && (wanted & ~union_of<Mask>(violations)) == 0) break;
        }
        return union_of<Mask>(violations);
    }

private:
    // The checks from `first` to `end` of a band. Check c has the variable start + c.
    struct Diagonal {
        int32_t start;
        int16_t first;
        int16_t end;
    };

    // A band of ones between zeros. Loaded at an offset, it masks the checks before or after a diagonal.
    template <class Mask>
    struct Stairs {
        Mask masks[3 * kBand] = {};

        constexpr Stairs() {
            for (int c = 0; c < kBand; ++c) masks[kBand + c] = Mask(-1);
        }
        const Mask* ones() const { return masks + kBand; }
    };

    template <class Mask>
    static constexpr Stairs<Mask> kStairs{};

    template <class Mask, class Part>
    static GAUT_INLINE Mask union_of(const Part& masks) {
        uint64_t all = 0;
        for (size_t i = 0; i < sizeof masks; i += 8) all |= load<uint64_t>(reinterpret_cast<const char*>(&masks) + i);
        for (size_t shift = 32; shift >= 8 * sizeof(Mask); shift /= 2) all |= all >> shift;
        return all;
    }

    int first_affine_;
    int checks_;
    std::vector<Diagonal> diagonals_;
    std::vector<size_t> band_ends_;
};

}  // namespace gaut
