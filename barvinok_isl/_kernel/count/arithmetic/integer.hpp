// Exact integers: one machine word while the value fits 63 bits, GMP beyond. Overflow widens.
//
// An Int is one tagged word, so a row of small numbers is as dense as an array of words, and a sum or a product of two
// of them is one instruction and a test for overflow. A value has just one form: GMP never holds what a word could.
#pragma once
#include <gmp.h>

#include <cassert>
#include <compare>
#include <cstdint>
#include <string>
#include <utility>

#include "runtime/shortcut.hpp"

namespace barvinok {

using Word = std::int64_t;
using Wide = __int128;
static_assert(sizeof(long) == sizeof(Word), "GMP's long must hold a Word");

class Int {
public:
    Int() = default;
    Int(Word value) {
        if (__builtin_add_overflow(value, value, &bits_))
            bits_ = box(value);
    }
    Int(const Int& other) : bits_(other.small() ? other.bits_ : clone(other)) {}
    Int(Int&& other) noexcept : bits_(std::exchange(other.bits_, 0)) {}
    Int& operator=(const Int& other) {
        if (both_small(*this, other))
            bits_ = other.bits_;
        else
            *this = Int(other);
        return *this;
    }
    Int& operator=(Int&& other) noexcept {
        std::swap(bits_, other.bits_);
        return *this;
    }
    ~Int() {
        if (!small())
            release();
    }

    static Int parse(const char* digits, int base);
    std::string text(int base) const;

    bool small() const { return !(bits_ & 1); }
    Word word() const {
        assert(small());
        return bits_ >> 1;
    }
    explicit operator bool() const { return bits_ != 0; }
    int sign() const { return small() ? (bits_ > 0) - (bits_ < 0) : mpz_sgn(big()); }
    int bit_length() const;
    double log2() const;  // of the magnitude
    std::uint64_t residue(std::uint64_t modulus) const;

    friend Int operator+(const Int& a, const Int& b) {
        Word sum;
        return both_small(a, b) && !__builtin_add_overflow(a.bits_, b.bits_, &sum) ? raw(sum) : apply(mpz_add, a, b);
    }
    friend Int operator-(const Int& a, const Int& b) {
        Word rest;
        return both_small(a, b) && !__builtin_sub_overflow(a.bits_, b.bits_, &rest) ? raw(rest) : apply(mpz_sub, a, b);
    }
    friend Int operator*(const Int& a, const Int& b) {
        Word product;
        bool fits = both_small(a, b) && !__builtin_mul_overflow(a.word(), b.bits_, &product);
        return fits ? raw(product) : apply(mpz_mul, a, b);
    }
    Int operator-() const { return Int() - *this; }
    Int& operator+=(const Int& other) { return *this = *this + other; }
    Int& operator-=(const Int& other) { return *this = *this - other; }
    Int& operator*=(const Int& other) { return *this = *this * other; }
    friend bool operator==(const Int& a, const Int& b) {
        return a.bits_ == b.bits_ || (!a.small() && !b.small() && compare(a, b) == 0);
    }
    friend std::strong_ordering operator<=>(const Int& a, const Int& b) {
        return both_small(a, b) ? a.bits_ <=> b.bits_ : compare(a, b) <=> 0;
    }

    friend Int floor_div(const Int& a, const Int& b);
    friend Int exact_div(const Int& a, const Int& b);
    friend double ratio(const Int& a, const Int& b);
    friend Int gcd(const Int& a, const Int& b);
    friend Int power(const Int& base, unsigned long exponent);
    friend Int inverse_mod(const Int& a, const Int& modulus);
    friend Int cross_div(const Int& a, const Int& b, const Int& c, const Int& d, const Int& divisor);

private:
    struct View;
    // Even: twice the value. Odd: the address, plus one, of a GMP integer too large for that.
    Word bits_ = 0;

    mpz_ptr big() const { return reinterpret_cast<mpz_ptr>(bits_ - 1); }
    static bool both_small(const Int& a, const Int& b) { return !((a.bits_ | b.bits_) & 1); }
    static Int raw(Word bits) {
        Int result;
        result.bits_ = bits;
        return result;
    }
    static Word box(Word value);
    static Word clone(const Int& other);
    static Int adopt(mpz_ptr value);
    static Int apply(void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr), const Int& a, const Int& b);
    static int compare(const Int& a, const Int& b);
    void release();
};

// A 64-bit division takes several times as long as a 32-bit one on many processors.
inline bool suit_narrow_division(Word a, Word b) {
    constexpr std::uint64_t HALF_RANGE = 1 << 30;
    return ((a + HALF_RANGE) | (b + HALF_RANGE)) < 2 * HALF_RANGE;
}
// Counted for Ints only: loops over Words are too hot for that.
inline Shortcut narrow_division("integers: 32-bit division", "both numbers lie in [-2^30, 2^30)");

inline Word floor_div(Word a, Word b) {
    const bool narrow = suit_narrow_division(a, b);
    assert(b != 0 && (!narrow || (a == std::int32_t(a) && b == std::int32_t(b))));
    const Word quotient = narrow ? std::int32_t(a) / std::int32_t(b) : a / b;
    return quotient - (quotient * b != a && (a < 0) != (b < 0));
}
inline Int floor_div(const Int& a, const Int& b) {
    if (!Int::both_small(a, b))
        return Int::apply(mpz_fdiv_q, a, b);
    narrow_division.when(suit_narrow_division(a.word(), b.word()));
    return floor_div(a.word(), b.word());
}
// b divides a.
inline Int exact_div(const Int& a, const Int& b) {
    assert(floor_div(a, b) * b == a);
    return Int::both_small(a, b) ? Int(floor_div(a.word(), b.word())) : Int::apply(mpz_divexact, a, b);
}
double ratio(const Int& a, const Int& b);  // about a / b
Int gcd(const Int& a, const Int& b);
Int power(const Int& base, unsigned long exponent);
Int inverse_mod(const Int& a, const Int& modulus);  // 0 if there is none
// (a b - c d) / divisor, where the division is exact.
Int cross_div(const Int& a, const Int& b, const Int& c, const Int& d, const Int& divisor);

template <class T>
T ceil_div(const T& a, const T& b) {
    return -floor_div(-a, b);
}
template <class T>
T floor_mod(const T& a, const T& b) {
    return a - floor_div(a, b) * b;
}
inline Int round_div(const Int& a, const Int& b) { return floor_div(a + a + b, b + b); }
inline Int abs(const Int& a) { return a.sign() < 0 ? -a : a; }

// Exact division by a fixed positive number, as a shift and a product with its inverse modulo 2^64 (Jebelean, 1993).
class Divisor {
public:
    explicit Divisor(Word value) : shift_(__builtin_ctzll(value)) {
        assert(value > 0);
        const std::uint64_t odd = value >> shift_;
        // This start is right in 5 bits, and each of Newton's steps doubles that.
        inverse_ = (3 * odd) ^ 2;
        for (int step = 0; step < 4; ++step)
            inverse_ *= 2 - odd * inverse_;
    }
    // Right whenever the division is exact and the quotient fits a word.
    Word quotient(Wide dividend) const { return Word(std::uint64_t(dividend >> (shift_ & 63)) * inverse_); }

private:
    int shift_;
    std::uint64_t inverse_;
};

}  // namespace barvinok
