// Transforms over the additive group of a field, which turn the distribution of a sum into a product.
//
// Each lane holds one frame. A transform's error is relative to the largest probability, so it runs in
// double precision. Floats hold all else: they lose range, but no digits of the small probabilities.
#pragma once

#include "fields/field.hpp"

namespace gaut {

typedef double Doubles __attribute__((vector_size(kVectorBytes)));
typedef float Singles __attribute__((vector_size(kVectorBytes / 2)));
constexpr int kDoubles = kLanes<Doubles>;

constexpr float kLeastProbability = 0x1p-46f;  // of a sum; below it lies the transforms' rounding

// Lane by lane, since GCC 12 makes three instructions of __builtin_convertvector, and one of this.
template <size_t... I>
GAUT_INLINE Doubles doubles(Singles x, std::index_sequence<I...>) { return Doubles{x[I]...}; }
GAUT_INLINE Doubles doubles(Singles x) { return doubles(x, std::make_index_sequence<kDoubles>()); }
GAUT_INLINE Singles singles(Doubles x) { return __builtin_convertvector(x, Singles); }
GAUT_INLINE Singles probability(Doubles x) { return max(singles(x), Singles{} + kLeastProbability); }

// Both classes have the same members. A transform applied twice multiplies by q, and spectra are multiplied
// band by band. `Size` is q, or 0 if that is only known at run time.

// The Walsh-Hadamard transform, for characteristic 2.
template <int Size>
class Walsh {
public:
    explicit Walsh(const Field& field) : q_(field.q) {}

    int size() const { return Size ? Size : q_; }

    GAUT_INLINE void transform(Doubles* x) {
        int step = 1;
        for (; 8 * step <= size(); step *= 8) pass<8>(x, step);
        if (4 * step == size()) pass<4>(x, step);
        else if (2 * step == size()) pass<2>(x, step);
    }

    // Four frequencies, whose products do not wait for each other.
    struct Band {
        Doubles x[4];

        GAUT_INLINE Band operator*(const Band& b) const {
            return {x[0] * b.x[0], x[1] * b.x[1], x[2] * b.x[2], x[3] * b.x[3]};
        }
    };

    template <class Visit>
    GAUT_INLINE void for_each_band(Visit visit) const {
        for (int f = 0; f < size(); f += 4) visit(f);
    }

    GAUT_INLINE Band read(const Doubles* x, int f, Doubles scale) const {
        return {x[f] * scale, x[f + 1] * scale, x[f + 2] * scale, x[f + 3] * scale};
    }

    GAUT_INLINE void write(Doubles* x, int f, const Band& band) const {
        repeat<4>(4, [&](int i) GAUT_LAMBDA { x[f + i] = band.x[i]; });
    }

private:
    // Does log2(Radix) levels of butterflies at once, on entries that lie `step` apart.
    template <int Radix>
    GAUT_INLINE void pass(Doubles* x, int step) const {
        for (Doubles* block = x; block < x + size(); block += Radix * step)
            for (int i = 0; i < step; ++i) {
                Doubles v[Radix];
                repeat<Radix>(Radix, [&](int r) GAUT_LAMBDA { v[r] = block[i + r * step]; });
#pragma GCC unroll 3
                for (int bit = 1; bit < Radix; bit *= 2)
                    repeat<Radix>(Radix, [&](int r) GAUT_LAMBDA {
                        if (r & bit) return;
                        const Doubles low = v[r];
                        const Doubles high = v[r | bit];
                        v[r] = low + high;
                        v[r | bit] = low - high;
                    });
                repeat<Radix>(Radix, [&](int r) GAUT_LAMBDA { block[i + r * step] = v[r]; });
            }
    }

    int q_;
};

// The Fourier transform in Hartley's real form, for odd characteristic: entry f is the sum of
// x[a] cas(2 pi <f, a> / p), where cas = cos + sin. It takes one digit after the other, by
// cas(s + t) = cos(s) cas(t) + sin(s) cas(-t). A `Size` must be a prime.
template <int Size>
class Hartley {
public:
    explicit Hartley(const Field& field) : field_(field), even_(field.q), odd_(field.q) {
        for (int k = 0; k < field.p; ++k) circle_.push_back(on_circle(k, field.p));
    }

    int size() const { return Size ? Size : field_.q; }

    GAUT_INLINE void transform(Doubles* x) {
        const int p = Size ? Size : field_.p;
        Doubles* even = even_.data();
        Doubles* odd = odd_.data();
        for (int step = 1; step < size(); step *= p)
            for (Doubles* block = x; block < x + size(); block += p * step) {
                for (int k = 1; 2 * k < p; ++k)
                    for (int g = 0; g < step; ++g) {
                        const Doubles up = block[k * step + g];
                        const Doubles down = block[(p - k) * step + g];
                        even[k * step + g] = up + down;
                        odd[k * step + negative(g)] = up - down;
                    }
                for (int g = 0; g < step; ++g) {
                    Doubles sum = block[g];
                    for (int f = 1; 2 * f < p; ++f) {
                        Doubles cosines = block[g];
                        Doubles sines{};
                        int angle = f;  // k f modulo p
                        for (int k = 1; 2 * k < p; ++k) {
                            cosines += circle_[angle].first * even[k * step + g];
                            sines += circle_[angle].second * odd[k * step + g];
                            angle += angle + f < p ? f : f - p;
                        }
                        block[f * step + g] = cosines + sines;
                        block[(p - f) * step + g] = cosines - sines;
                        sum += even[f * step + g];
                    }
                    block[g] = sum;
                }
            }
    }

    // The frequencies f and -f, which are one complex number.
    struct Band {
        Doubles even, odd;

        GAUT_INLINE Band operator*(const Band& b) const {
            return {even * b.even - odd * b.odd, even * b.odd + odd * b.even};
        }
    };

    template <class Visit>
    GAUT_INLINE void for_each_band(Visit visit) const {
        for (int f = 0; f < size(); ++f)
            if (f <= negative(f)) visit(f);
    }

    GAUT_INLINE Band read(const Doubles* x, int f, Doubles scale) const {
        return {(x[f] + x[negative(f)]) * (0.5 * scale), (x[f] - x[negative(f)]) * (0.5 * scale)};
    }

    GAUT_INLINE void write(Doubles* x, int f, const Band& band) const {
        x[f] = band.even + band.odd;
        x[negative(f)] = band.even - band.odd;
    }

private:
    GAUT_INLINE int negative(int a) const { return Size ? (Size - a) % Size : field_.negative(a); }

    const Field& field_;
    std::vector<std::pair<double, double>> circle_;
    std::vector<Doubles> even_, odd_;
};

}  // namespace gaut
