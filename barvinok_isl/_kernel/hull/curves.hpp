// The two conics. Each bounds a convex region, which lies below the circle and above the hyperbola.
//
// `residual` is a quadratic that is at least 0 exactly on the region. With (a, b) = axis({p, q}), going t times
// (q, -p) from (x, y) changes it by -2 * (a*x - b*y) * t - (a*q + b*p) * t^2.
#pragma once

#include <algorithm>

#include "integers.hpp"

namespace hull {

// The curve falls by p over q columns.
struct Slope {
    Word p;
    Word q;
};

struct Axis {
    Word a;
    Word b;
};

// x^2 + y^2 <= n, on the columns where x <= y.
class Circle {
public:
    static constexpr int inward = -1;

    explicit Circle(Wide n) : n(n), radius(std::sqrt(approximate(n))), scale(std::cbrt(radius)) {}

    Wide height(Word x) const { return root(n - Wide(x) * x); }
    Wide residual(Word x, Wide y) const { return n - Wide(x) * x - y * y; }
    static Axis axis(Slope s) { return {s.q, s.p}; }

    Wide sum_one_by_one(Word x, Word end) const {
        Wide sum = 0;
        for (; x < end; ++x)
            sum += height(x);
        return sum;
    }

    double slope_at(Word x) const { return double(x) / double(height(x)); }
    double column_at(double p, double q) const { return radius * p / std::sqrt(p * p + q * q); }
    // About the cube root of 1/|y''|. It never falls as x grows.
    double flatness(Word) const { return scale; }
    double column_as_flat_as(double least) const { return scale < least ? radius + 1 : 0; }

private:
    Wide n;
    double radius;
    double scale;
};

// A long division costs as much as some dozen columns of a block, and in a block this short i^2 has 16 bits.
constexpr Word BLOCK = 256;
// Columns up to this many bits, and slopes up to that many, keep a block's remainders within a word.
constexpr int BLOCK_COLUMN_BITS = 52;
constexpr int BLOCK_SLOPE_BITS = 45;
inline Shortcut in_blocks("hyperbola: columns in blocks", "n - (y - fall*i) * (x + i) fits a word");

// x*y > n, on the columns where x <= y.
class Hyperbola {
public:
    static constexpr int inward = 1;

    explicit Hyperbola(Wide n) : n(n), size(approximate(n)), scale(1 / std::cbrt(2 * size)) {}

    Wide height(Word x) const { return n / x; }
    Wide residual(Word x, Wide y) const { return 2 * (x * y - n - 1); }
    static Axis axis(Slope s) { return {s.p, s.q}; }

    // One long division serves a block: n - (y - fall*i) * (x + i) is small enough for a word.
    Wide sum_one_by_one(Word x, Word end) const {
        Wide sum = 0;
        for (; x < end && !in_blocks.when(suits_blocks(x)); ++x)
            sum += height(x);
        while (x < end) {
            const Word width = std::min(end - x, BLOCK);
            const Wide y = n / x;
            const Word rest = Word(n - y * x);
            const Word fall = Word(y / x);
            const Word excess = Word(y - Wide(fall) * x);
            assert(rest + (Wide(fall) * width + excess) * width < Wide(1) << 63);
            Word corrections = 0;
            for (Word i = 0; i < width; ++i)
                corrections += Divisor(x + i).divide(rest + (fall * i - excess) * i).whole;
            sum += width * y - fall * (width * (width - 1) / 2) + corrections;
            x += width;
        }
        return sum;
    }

    double slope_at(Word x) const { return size / double(x) / double(x); }
    double column_at(double p, double q) const { return std::sqrt(size * q / p); }
    double flatness(Word x) const { return scale * double(x); }
    double column_as_flat_as(double least) const { return least / scale; }

private:
    bool suits_blocks(Word x) const {
        return x >= BLOCK && !(x >> BLOCK_COLUMN_BITS) && n >> BLOCK_SLOPE_BITS <= Wide(x) * x;
    }

    Wide n;
    double size;
    double scale;
};

}  // namespace hull
