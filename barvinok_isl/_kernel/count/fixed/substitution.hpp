// The value at x = 1 of a cone's generating function, modulo one prime.
//
// Each cone has a pole at x = 1, though the sum of all has none. So put x = exp(s mu), for a mu that is orthogonal to
// no ray, and add up the constant terms in s (Barvinok, 1994). For a unimodular cone that is the constant term of
//
//     exp(s w_0) / prod (1 - exp(s w_j)),      with the weights w_0 = mu . apex and w_j = mu . ray j.
//
// The points i >= 0 give 1/2, the points i <= 9 give 19/2, and together they count 0 <= i <= 9.
// A constant term does not change when all weights are scaled alike, so callers need never divide.
//
// substitution.cpp derives the term of a unimodular cone and of a cone given by its rays; characters.cpp that of a cone
// given by its facets. `weights` always has the d + 1 entries w_0, ..., w_d, and `sign` is 1 or -1.
#pragma once
#include <memory>

#include "arithmetic/modular.hpp"
#include "fixed/group.hpp"

namespace barvinok {

class Substitution {
public:
    Substitution(const Field& field, int d);

    void add_unimodular(const Residue* weights, int sign);
    // A cone given by its rays: the sum over the `index` points of its parallelepiped, whose coordinates
    // in the rays are (corner + stride * element) / index, with stride = index / group.exponent().
    void add_primal(const Residue* weights, int sign, int index, const Group& group, const Word* corner);

    // The elements of a group but 0, by their numbers.
    struct Characters {
        std::vector<int> paired;  // without a pole; each stands for its conjugate too
        std::vector<int> single;  // without a pole
        std::vector<int> polar;   // with a pole; -n is the conjugate of n
    };
    // A cone given by its facets: the mean over the characters of its group. The field has their roots of unity.
    void add_dual(const Residue* weights, int sign, int index, const Group& group, const Characters& characters);

    void absorb(const Substitution& other) { add_fraction(other.numerator_, other.denominator_); }
    // False when mu was orthogonal, modulo the prime, to some ray, or the prime divided an index.
    bool valid() const { return denominator_ != 0; }
    std::uint64_t value() const { return field_.value(field_.mul(numerator_, field_.inverse(denominator_))); }

private:
    // For a primitive root of unity z of some order, by the exponent k.
    struct Roots {
        std::vector<Residue> power;       // z^k
        std::vector<Residue> reciprocal;  // 1 / (1 - z^k)
        std::vector<Residue> slopes;  // d entries each: the series of the logarithmic derivative of 1 / (1 - z^k e^x)
        std::vector<int> known;       // how many terms of that series are there
    };
    Roots& roots(int order);
    const Residue* slope_series(Roots& roots, int k, int terms);
    Residue regular_terms(const Roots& roots, const Group& group, const Characters& characters) const;
    Residue polar_term(const Residue* weights, Roots& roots, const Group::Entry* element, int& powers_known);

    // After this, the constant term for any w_0 is todd_at(w_0 - centre_) / weight_product_.
    void expand_todd(const Residue* weights);
    Residue todd_at(Residue point) const {
        const Residue square = field_.mul(point, point);
        Residue value = todd_[0];
        for (int k = 1; k <= d_ / 2; ++k)
            value = field_.add(field_.mul(value, square), todd_[k]);
        return d_ % 2 ? field_.mul(value, point) : value;
    }

    // The sum is kept as a fraction, so that only one inversion is ever needed.
    void add_fraction(Residue numerator, Residue denominator) {
        numerator_ = field_.reduce(Product(numerator_) * denominator + Product(numerator) * denominator_);
        denominator_ = field_.mul(denominator_, denominator);
    }

    Field field_;
    int d_;
    Residue numerator_ = 0;
    Residue denominator_;
    std::vector<Residue> inverse_;               // 1 / n
    std::vector<Residue> inverse_factorial_;     // 1 / n!
    std::vector<Residue> bernoulli_;             // -B_n / n! from n = 1 on, with B_1 = 1/2
    std::vector<std::unique_ptr<Roots>> roots_;  // by order

    std::vector<Residue> todd_;   // the coefficients of degree d, d - 2, ...
    Residue centre_ = 0;          // half the sum of the rays' weights
    Residue weight_product_ = 0;  // the product of their negatives

    // Room for the work on one cone.
    std::vector<Residue> powers_;
    std::vector<Residue> log_derivative_;
    std::vector<Residue> series_;
    std::vector<Residue> scaled_;
    std::vector<const Residue*> slopes_;
    std::vector<Group::Entry> conjugate_;
};

}  // namespace barvinok
