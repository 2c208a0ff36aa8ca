// A quasi-polynomial as one polynomial for each class of residues.
//
// Such tables are closed under the two steps of a sum: the antidifference, and putting a floor in place of a variable.
// floor(x / 2) is x/2 where x is even and (x - 1)/2 where it is odd; its antidifference is x^2/4 and (x^2 - 1)/4.
#pragma once
#include "formula/residues.hpp"

namespace barvinok {

struct PeriodicTable {
    ResidueClasses classes;
    std::vector<SparsePolynomial> values;  // by the index of the class

    explicit PeriodicTable(SparsePolynomial everywhere) { values.push_back(std::move(everywhere)); }
    explicit PeriodicTable(std::vector<Congruence> congruences)
        : classes(std::move(congruences)), values(classes.size()) {}

    bool is_zero() const;
    bool depends_on(Symbol symbol) const;

    // With floor(numerator / divisor) in place of the symbol. The numerator is affine, with integer coefficients, and
    // does not use the symbol; the divisor is positive.
    PeriodicTable substituted(Symbol symbol, const SparsePolynomial& numerator, const Int& divisor) const;
    // An F with F(x) - F(x - 1) = this function, where x is the symbol.
    PeriodicTable antidifference(Symbol symbol) const;
    friend PeriodicTable operator-(const PeriodicTable& left, const PeriodicTable& right);
};

}  // namespace barvinok
