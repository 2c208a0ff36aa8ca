// Arithmetic modulo primes below 2^60, in Montgomery's form, and the constants that the substitution needs.
#pragma once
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
    // t / 2^64, for t up to 16 products of residues.
    Residue reduce(Product t) const {
        std::uint64_t high = t >> 64, excess = Product(std::uint64_t(t) * inverse_) * prime_ >> 64;
        return sub(high, excess);
    }
    Residue mul(Residue a, Residue b) const { return reduce(Product(a) * b); }
    Residue add(Residue a, Residue b) const { return sub(a + b, prime_); }
    Residue sub(Residue a, Residue b) const { return a - b + (prime_ & (Word(a - b) >> 63)); }
    // The sum of term(i), each a product of two residues, for i < count.
    template <class Term>
    Residue sum(int count, Term term) const {
        Residue total = 0;
        for (int first = 0; first < count; first += 16) {
            Product chunk = 0;
            for (int i = first, end = count < first + 16 ? count : first + 16; i < end; ++i) chunk += term(i);
            total = first ? add(total, reduce(chunk)) : reduce(chunk);
        }
        return total;
    }
    // A number's plain remainder. As a Residue it stands for number / 2^64: enough where only ratios matter.
    Residue plain(Word number) const {
        if (number >= Word(prime_) || number <= -Word(prime_)) number %= Word(prime_);
        return number + (prime_ & (number >> 63));
    }
    Residue plain(const Int& number) const { return number.small() ? plain(number.word()) : number.residue(prime_); }
    Residue from(Word number) const { return mul(plain(number), square_); }
    std::uint64_t value(Residue a) const { return reduce(a); }
    Residue power(Residue base, std::uint64_t exponent) const;
    Residue inverse(Residue a) const { return power(a, prime_ - 2); }
    // Replaces each entry by its inverse, for the price of one inversion.
    void invert_all(Residue* entries, int count) const;
    // A root of unity of exactly this order, which must divide both prime - 1 and SMOOTH.
    Residue root_of_unity(int order) const;

    // lcm(1, ..., 37): the first primes are 1 modulo this, so that they have roots of unity of most small orders.
    static constexpr std::uint64_t SMOOTH = 5342931457063200;

private:
    std::uint64_t prime_, inverse_, one_, square_, smooth_order_;
    Residue smooth_root_;
};

// Fields whose primes multiply to more than `bound`, after skipping the first few.
std::vector<Field> fields_above(const Int& bound, int skipped);

}  // namespace barvinok
