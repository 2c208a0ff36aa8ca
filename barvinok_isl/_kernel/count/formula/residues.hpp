// The classes into which some congruences cut the integer points. They form a finite abelian group.
//
// For x mod 2 and x + y mod 4 there are eight classes. For x + y mod 2 and x + y mod 4 there are four.
#pragma once
#include <map>

#include "formula/sparse_polynomial.hpp"

namespace barvinok {

// Thrown where a table would pass MOST_CLASSES, or a method does not apply. The caller takes another route.
struct Unsuited {};

// A table with this many polynomials takes about a second to sum. Beyond it, cones are the better hope.
constexpr Word MOST_CLASSES = 4096;

// Values of some symbols, in their order. All other symbols are zero.
using Assignment = std::vector<std::pair<Symbol, Int>>;
Int value_in(const Assignment& point, Symbol symbol);
void assign(Assignment& point, Symbol symbol, Int value);

// A linear form modulo a number, in lowest terms, with coefficients in (0, modulus).
struct Congruence {
    Word modulus = 1;
    std::vector<std::pair<Symbol, Word>> form;

    // `affine` has degree 1 at most and integer coefficients. Its constant does not matter.
    static Congruence of(const SparsePolynomial& affine, const Int& modulus);
    SparsePolynomial linear_form() const;
    Congruence times(Word factor) const;

    template <class ValueOf>
    Word residue(ValueOf value_of) const {
        Word sum = 0;
        for (auto [symbol, coefficient] : form)
            sum += coefficient * Word(value_of(symbol).residue(modulus));
        return sum % modulus;
    }
    Word residue_at(const Assignment& point) const;

    auto operator<=>(const Congruence&) const = default;
};

class ResidueClasses {
public:
    explicit ResidueClasses(std::vector<Congruence> congruences = {});

    std::size_t size() const { return members_.size(); }
    const std::vector<Congruence>& congruences() const { return congruences_; }
    const Assignment& member(std::size_t index) const { return members_[index]; }
    std::size_t index_of(const Assignment& point) const;

    // The congruences that are constant on each class, with one for each cyclic subgroup of the dual group: of
    // those that differ by a factor coprime to the modulus, the least. They come by rising modulus, from 1.
    std::vector<Congruence> cyclic_quotients() const;

private:
    std::vector<Word> residues_at(const Assignment& point) const;

    std::vector<Congruence> congruences_;
    std::vector<Assignment> members_;
    std::map<std::vector<Word>, std::size_t> index_by_residues_;
};

}  // namespace barvinok
