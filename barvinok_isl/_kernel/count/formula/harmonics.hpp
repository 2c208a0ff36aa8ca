// A quasi-polynomial in the atoms as a polynomial, its mean, plus waves. The form is unique, so what cancels in a sum
// is gone at once; written with floors, such a sum can have thousands of terms that add up to nothing.
//
// A periodic function on the integer points is a sum of characters, p -> exp(2 pi i e.p / g). Collect those that
// generate one cyclic group: their sum is rational, and a function of e.p modulo g alone. That is a wave. It is found
// without roots of unity: average over the points with each value of e.p, and then, for each prime q that divides g,
// take away the part that has the period g / q.
//
// floor(n / 2) has the mean n/2 - 1/4, and one wave, which is 1/4 for even n and -1/4 for odd n.
#pragma once
#include "formula/periodic_table.hpp"
#include "parametric/atoms.hpp"

namespace barvinok {

// A wave of several functions at once: row r has their values where the congruence has the residue r.
struct IntegerWave {
    Congruence congruence;
    Rows values;
};

// The waves of the functions that have row i of `values` on class i, times the number of classes. The first has the
// modulus 1, and is the mean.
std::vector<IntegerWave> split_into_waves(const ResidueClasses& classes, const Rows& values);

class Harmonics {
public:
    Harmonics() = default;
    explicit Harmonics(SparsePolynomial mean) : mean_(std::move(mean)) {}
    explicit Harmonics(const PeriodicTable& table);
    static Harmonics total(std::span<const Harmonics* const> parts);

    const SparsePolynomial& mean() const { return mean_; }
    bool has_waves() const { return !waves_.empty(); }
    bool is_zero() const { return mean_.is_zero() && waves_.empty(); }
    // The terms of all the waves' polynomials: about as many as `with_floors` gives at most.
    std::size_t periodic_terms() const;

    // Adds a wave that `split_into_waves` made, or a sum of such; its columns are the coefficients of the monomials.
    void add(const IntegerWave& wave, const std::vector<Monomial>& monomials, const Int& denominator);
    Harmonics times(const SparsePolynomial& factor) const;
    Harmonics times(const Harmonics& factor, Atoms& atoms) const;
    // With an integer form over other atoms in place of this one.
    Harmonics substituted(Symbol symbol, const SparsePolynomial& form) const;

    // The value at a point, which has an entry for each atom, as a numerator and a denominator.
    std::pair<Int, Int> value_at(Entries point) const;
    // The same function as a polynomial. The floors that it needs join the atoms.
    SparsePolynomial with_floors(Atoms& atoms) const;

    auto operator<=>(const Harmonics&) const = default;

private:
    using Wave = std::vector<SparsePolynomial>;  // by residue
    void add(const Congruence& congruence, Wave wave);

    SparsePolynomial mean_;
    std::map<Congruence, Wave> waves_;
};

}  // namespace barvinok
