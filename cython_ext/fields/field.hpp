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
    // The angle is the nearest number of quarter turns, plus a small x whose Taylor series converge quickly.
    const int quarters = (8 * numerator + denominator) / (2 * denominator);
    const double x = 1.5707963267948966 * (4 * numerator - quarters * denominator) / denominator;
    double cosine = 1;
    double sine_over_x = 1;
    for (int i = 20; i > 0; i -= 2) {
        cosine = 1 - cosine * x * x / (i * (i - 1));
        sine_over_x = 1 - sine_over_x * x * x / (i * (i + 1));
    }
    std::pair<double, double> point{cosine, sine_over_x * x};
    for (int i = 0; i < quarters; ++i) point = {-point.second, point.first};
    return point;
}

class Field {
public:
    const int p;  // the characteristic
    const int q;  // p to the power of the degree
    const int degree;

    // `products` is the multiplication table.
    Field(int p, int q, int degree, const Symbol* products)
        : p(p), q(q), degree(degree), products_(products, products + q * q), sums_(q * q), negatives_(q), inverses_(q) {
        for (int a = 0; a < q; ++a)
            for (int b = 0; b < q; ++b) {
                // The lowest digits are added modulo p. The table already has the sum of the higher ones.
                const int sum = (a + b) % p + p * sums_[a / p * q + b / p];
                sums_[a * q + b] = sum;
                if (sum == 0) negatives_[a] = b;
                if (times(a)[b] == 1) inverses_[a] = b;
            }
    }

    // Rows of the tables: times(a)[b] is a b, and plus(a)[b] is a + b.
    const Symbol* times(int a) const { return &products_[a * q]; }
    const Symbol* plus(int a) const { return &sums_[a * q]; }
    Symbol negative(int a) const { return negatives_[a]; }
    Symbol inverse(int a) const { return inverses_[a]; }

    // to = from + factor * other
    GAUT_INLINE void add_multiple(Symbol* to, const Symbol* from, int factor, const Symbol* other, int count) const {
        const Symbol* scaled = times(factor);
        if (p == 2) {
            for (int i = 0; i < count; ++i) to[i] = from[i] ^ scaled[other[i]];
        } else {
            const Symbol* sums = sums_.data();
            const int size = q;
            for (int i = 0; i < count; ++i) to[i] = sums[from[i] * size + scaled[other[i]]];
        }
    }

private:
    std::vector<Symbol> products_, sums_, negatives_, inverses_;
};

struct FieldRows : SparseRows {
    std::vector<Symbol> value;  // of each entry, and never 0

    GAUT_INLINE Symbol row_times(const Field& field, int row, const Symbol* word) const {
        int sum = 0;
        const int first = start[row];
        const int end = start[row + 1];
        const auto term = [&](int e) GAUT_LAMBDA { return field.times(value[e])[word[index[e]]]; };
        if (field.p == 2) {
            for (int e = first; e < end; ++e) sum ^= term(e);
        } else {
            for (int e = first; e < end; ++e) sum = field.plus(term(e))[sum];
        }
        return sum;
    }

    void apply(const Field& field, const Symbol* word, Symbol* image) const {
        for (int i = 0; i < rows(); ++i) image[i] = row_times(field, i, word);
    }
};

}  // namespace gaut
