// Polynomials with rational coefficients in numbered symbols, of which each term uses few.
//
// A formula can have thousands of atoms. flint stores an exponent for every symbol in every term; here a monomial
// lists just its own symbols, in order and with repeats, so x1^2 x7 is (1, 1, 7).
#pragma once
#include <string>

#include "arithmetic/rows.hpp"

namespace barvinok {

using Symbol = char16_t;
using Monomial = std::basic_string<Symbol>;  // a string keeps up to seven symbols without an allocation

// The symbol of an atom is its column. Variables that are still to be summed over are numbered from here.
constexpr Symbol FIRST_VARIABLE_SYMBOL = 60000;
// Throws std::length_error for a column that would be taken for a variable.
Symbol symbol_of_atom(std::size_t column);

// The sum of the terms, over the denominator. The form is unique: terms are sorted and not zero, and the denominator
// is positive and shares no factor with all of them.
class SparsePolynomial {
public:
    struct Term {
        Monomial monomial;
        Int coefficient;
        auto operator<=>(const Term&) const = default;
    };

    SparsePolynomial() = default;
    explicit SparsePolynomial(Int constant);
    // The terms come in any order, and may repeat a monomial. Each monomial is sorted.
    SparsePolynomial(std::vector<Term> terms, Int denominator);
    static SparsePolynomial of_symbol(Symbol symbol);
    static SparsePolynomial of_row(Entries row_over_atoms);
    static SparsePolynomial total(std::span<const SparsePolynomial* const> parts);
    static SparsePolynomial total(const std::vector<SparsePolynomial>& parts);

    const std::vector<Term>& terms() const { return terms_; }
    const Int& denominator() const { return denominator_; }
    bool is_zero() const { return terms_.empty(); }
    // Those that occur, in order.
    std::vector<Symbol> symbols() const;
    std::size_t degree_in(Symbol symbol) const;

    friend SparsePolynomial operator+(const SparsePolynomial& left, const SparsePolynomial& right);
    friend SparsePolynomial operator-(const SparsePolynomial& left, const SparsePolynomial& right);
    friend SparsePolynomial operator*(const SparsePolynomial& left, const SparsePolynomial& right);
    SparsePolynomial scaled(const Int& factor, const Int& divisor = 1) const;

    // With `image`, which may use the symbol itself, in place of the symbol.
    SparsePolynomial substituted(Symbol symbol, const SparsePolynomial& image) const;
    // An F with F(x) - F(x - step) = this polynomial, where x is the symbol.
    SparsePolynomial antidifference(Symbol symbol, const Int& step) const;

    // The value times the denominator, where `value_of` gives each symbol's value.
    template <class ValueOf>
    Int numerator_at(ValueOf value_of) const {
        Int sum;
        for (const Term& term : terms_) {
            Int product = term.coefficient;
            for (Symbol symbol : term.monomial)
                product *= value_of(symbol);
            sum += product;
        }
        return sum;
    }

    auto operator<=>(const SparsePolynomial&) const = default;

private:
    static SparsePolynomial merged(const SparsePolynomial& left, const SparsePolynomial& right, int right_sign);
    // Entry k is the coefficient of symbol^k.
    std::vector<SparsePolynomial> by_powers(Symbol symbol) const;
    void cancel_common_factor();

    std::vector<Term> terms_;
    Int denominator_ = 1;
};

Int least_common_multiple(const Int& a, const Int& b);

}  // namespace barvinok
