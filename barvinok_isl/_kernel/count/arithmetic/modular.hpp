// Arithmetic modulo primes below 2^60, and the roots of unity that the substitution needs.
//
// Method: Montgomery's (1985). The Residue of x is x * 2^64 modulo p, so that a product needs a division by 2^64 and
// none by p. The four spare bits let 16 products be added before one reduction. Every Residue lies in [0, p).
#pragma once
#include <cassert>
#include <cstdint>
#include <vector>

#include "arithmetic/integer.hpp"

namespace barvinok {

using Residue = std::uint64_t;
using Product = unsigned __int128;

class Field {
public:
    explicit Field(std::uint64_t prime);

    std::uint64_t prime() const { return prime_; }
    Residue one() const { return one_; }
    static constexpr int MOST_PRODUCTS = 16;  // 2^64 / 2^60
    // t / 2^64, for t up to MOST_PRODUCTS products of residues.
    Residue reduce(Product t) const {
        const std::uint64_t high = t >> 64;
        assert(high < prime_);
        const std::uint64_t excess = Product(std::uint64_t(t) * inverse_) * prime_ >> 64;
        return sub(high, excess);
    }
    Residue mul(Residue a, Residue b) const { return reduce(Product(a) * b); }
    Residue add(Residue a, Residue b) const { return sub(a + b, prime_); }
    Residue sub(Residue a, Residue b) const { return a - b + (prime_ & (Word(a - b) >> 63)); }
    // The sum of term(i), each a product of two residues, for i < count.
    template <class Products>
    Residue sum(int count, Products term) const {
        Residue total = 0;
        for (int first = 0; first < count; first += MOST_PRODUCTS) {
            Product chunk = 0;
            const int end = count < first + MOST_PRODUCTS ? count : first + MOST_PRODUCTS;
            for (int i = first; i < end; ++i)
                chunk += term(i);
            total = first ? add(total, reduce(chunk)) : reduce(chunk);
        }
        return total;
    }
    // A number's plain remainder. As a Residue it stands for number / 2^64: enough where only ratios matter.
    Residue plain(Word number) const {
        if (number >= Word(prime_) || number <= -Word(prime_))
            number %= Word(prime_);
        return number + (prime_ & (number >> 63));
    }
    Residue plain(const Int& number) const { return number.small() ? plain(number.word()) : number.residue(prime_); }
    Residue from(Word number) const { return mul(plain(number), square_); }
    std::uint64_t value(Residue a) const { return reduce(a); }
    Residue power(Residue base, std::uint64_t exponent) const;
    Residue inverse(Residue a) const { return power(a, prime_ - 2); }
    // Replaces each entry by its inverse, for the price of one inversion. None is zero.
    void invert_all(Residue* entries, int count) const;
    // A root of unity of exactly this order, which must divide both prime - 1 and SMOOTH.
    Residue root_of_unity(int order) const;

    // lcm(1, ..., 37): the first primes are 1 modulo this, so that they have roots of unity of most small orders.
    static constexpr std::uint64_t SMOOTH = 5342931457063200;

private:
    std::uint64_t prime_;
    std::uint64_t inverse_;  // of the prime, modulo 2^64
    Residue one_;
    Residue square_;              // the Residue of 2^64
    std::uint64_t smooth_order_;  // the gcd of prime - 1 and SMOOTH
    Residue smooth_root_;         // of that order
};

// Fields whose primes multiply to more than `bound`, after skipping the first few.
std::vector<Field> fields_above(const Int& bound, int skipped);

// The same, for a computation that fails when a prime divides one of its numbers, and is then tried again.
// Attempts 0 and 1 take the first primes. Later ones draw theirs from over 10^10, by a hash of the attempt and of
// `salt`. With a salt that depends on all of the input, no input can be built to be divisible by them.
std::vector<Field> fields_of_attempt(const Int& bound, int attempt, std::uint64_t salt);

}  // namespace barvinok
