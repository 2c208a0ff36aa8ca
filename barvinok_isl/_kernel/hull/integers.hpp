// Exact division and square roots. Floating point proposes each answer, and integers settle it.
#pragma once

#include <cassert>
#include <cmath>
#include <cstdint>
#include <stdexcept>

#include "runtime/shortcut.hpp"

namespace hull {

using barvinok::Shortcut;
using Word = std::int64_t;
__extension__ using Wide = __int128;

inline Word narrow(Wide value) {
    if (value != Word(value))
        throw std::overflow_error("a value of the curve walk does not fit in 64 bits");
    return Word(value);
}

// For 0 <= value < 2^125. The compiler's own conversion is a slow library call.
inline double approximate(Wide value) {
    assert(value >= 0 && value >> 125 == 0);
    return double(Word(value >> 62)) * 0x1p62 + double(Word(value) & ((Word(1) << 62) - 1));
}

inline double approximate_signed(Wide value) { return value == Word(value) ? double(Word(value)) : double(value); }

inline double magnitude(Wide value) { return std::abs(approximate_signed(value)); }

// floor(sqrt(value)), in as many steps as the guess is wrong.
inline Word settle_root(Wide value, Word guess) {
    assert(value >= 0);
    Wide rest = value - Wide(guess) * guess;
    while (rest < 0) [[unlikely]] {
        --guess;
        rest += 2 * guess + 1;
    }
    while (rest > 2 * guess) [[unlikely]] {
        rest -= 2 * guess + 1;
        ++guess;
    }
    return guess;
}

// For roots that a double holds to the unit.
inline Word small_root(Wide value) { return settle_root(value, Word(std::sqrt(approximate(value)))); }

// A double holds a root of this many bits to the unit. A longer one gets a step of Newton's method first.
constexpr int EXACT_ROOT_BITS = 50;
inline Shortcut newton_step("roots: a step of Newton's method", "settle_root mends any guess");

inline Word root(Wide value) {
    Word guess = Word(std::sqrt(approximate(value)));
    if (newton_step.when(guess >> EXACT_ROOT_BITS))
        guess += Word(approximate_signed(value - Wide(guess) * guess) / double(2 * guess));
    return settle_root(value, guess);
}

// whole * divisor + rest, with 0 <= rest < divisor.
struct Quotient {
    Word whole;
    Word rest;
};

// Floor division by a positive number, for quotients that a double holds to the unit.
struct Divisor {
    Word value;
    double inverse;

    explicit Divisor(Word divisor) : value(divisor), inverse(1.0 / double(divisor)) { assert(divisor > 0); }

    Quotient divide(Word dividend) const {
        Word whole = Word(double(dividend) * inverse) + (dividend >> 63);
        Word rest = dividend - whole * value;
        while (rest < 0) [[unlikely]] {
            rest += value;
            --whole;
        }
        while (rest >= value) [[unlikely]] {
            rest -= value;
            ++whole;
        }
        return {whole, rest};
    }

    // The sum of two quotients, without a division or a branch.
    void add(Quotient& sum, Quotient term) const {
        const Word rest = sum.rest + term.rest - value;
        const Word borrow = rest >> 63;
        sum = {sum.whole + term.whole + 1 + borrow, rest + (value & borrow)};
    }
};

}  // namespace hull
