// Fields of up to 256 elements, and matrices over them.
//
// An element is a byte, whose digits in base p are its coefficients in the field's generator. A word has
// one byte a symbol, and is padded with zeros to whole limbs.
#pragma once

#include "core/bits.hpp"
#include "core/sparse.hpp"

namespace gaut {

using Symbol = uint8_t;

inline Symbol* symbols_of(Limb* word) { return reinterpret_cast<Symbol*>(word); }
inline const Symbol* symbols_of(const Limb* word) { return reinterpret_cast<const Symbol*>(word); }

// The cosine and the sine of a fraction of a turn. The C library's differ between machines.
inline std::pair<double, double> on_circle(int numerator, int denominator) {
    const int quarters = (8 * numerator + denominator) / (2 * denominator);
    const double x = 1.5707963267948966 * (4 * numerator - quarters * denominator) / denominator;
    double c = 1, s = 1;
    for (int i = 20; i > 0; i -= 2) {
        c = 1 - c * x * x / (i * (i - 1));
        s = 1 - s * x * x / (i * (i + 1));
    }
    std::pair<double, double> point{c, s * x};
    for (int i = 0; i < quarters; ++i) point = {-point.second, point.first};
    return point;
}

class Field {
public:
    const int p, q, degree;

    // `products` is the multiplication table.
    Field(int p, int q, int degree, const Symbol* products)
        : p(p), q(q), degree(degree), products_(products, products + q * q), sums_(q * q), negatives_(q), inverses_(q) {
        for (int a = 0; a < q; ++a)
            for (int b = 0; b < q; ++b) {
                const int sum = sums_[a * q + b] = (a + b) % p + (a + b ? p * sums_[a / p * q + b / p] : 0);
                if (sum == 0) negatives_[a] = b;
                if (times(a)[b] == 1) inverses_[a] = b;
            }
    }

    const Symbol* times(int a) const { return &products_[a * q]; }
    const Symbol* plus(int a) const { return &sums_[a * q]; }
    Symbol negative(int a) const { return negatives_[a]; }
    Symbol inverse(int a) const { return inverses_[a]; }

    // to = from + factor * other
    GAUT_INLINE void add_multiple(Symbol* to, const Symbol* from, int factor, const Symbol* other, int count) const {
        const Symbol *scaled = times(factor), *sums = sums_.data();
        if (p == 2) for (int i = 0; i < count; ++i) to[i] = from[i] ^ scaled[other[i]];
        else for (int i = 0, size = q; i < count; ++i) to[i] = sums[from[i] * size + scaled[other[i]]];
    }

private:
    std::vector<Symbol> products_, sums_, negatives_, inverses_;
};

struct FieldRows : SparseRows {
    std::vector<Symbol> value;  // of each entry, and never 0

    GAUT_INLINE Symbol row_times(const Field& field, int row, const Symbol* word) const {
        int sum = 0;
        const int first = start[row], end = start[row + 1];
        if (field.p == 2) for (int e = first; e < end; ++e) sum ^= field.times(value[e])[word[index[e]]];
        else for (int e = first; e < end; ++e) sum = field.plus(field.times(value[e])[word[index[e]]])[sum];
        return sum;
    }

    void apply(const Field& field, const Symbol* word, Symbol* image) const {
        for (int i = 0; i < rows(); ++i) image[i] = row_times(field, i, word);
    }
};

}  // namespace gaut
