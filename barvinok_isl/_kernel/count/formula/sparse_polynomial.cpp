#include "formula/sparse_polynomial.hpp"

#include <cassert>
#include <stdexcept>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Sorting and adding one term takes about as long as this many multiplications.
constexpr long WORK_PER_TERM = 20;

Monomial product_of(const Monomial& left, const Monomial& right) {
    Monomial product(left.size() + right.size(), 0);
    std::ranges::merge(left, right, product.begin());
    return product;
}

}  // namespace

Symbol symbol_of_atom(std::size_t column) {
    if (column >= FIRST_VARIABLE_SYMBOL)
        throw std::length_error("a polynomial cannot have this many floors");
    return Symbol(column);
}

Int least_common_multiple(const Int& a, const Int& b) { return a == b ? abs(a) : abs(exact_div(a, gcd(a, b)) * b); }

SparsePolynomial::SparsePolynomial(Int constant) {
    if (constant)
        terms_.push_back({{}, std::move(constant)});
}

SparsePolynomial::SparsePolynomial(std::vector<Term> terms, Int denominator)
    : terms_(std::move(terms)), denominator_(std::move(denominator)) {
    assert(denominator_ > 0);
    Watch::spend(WORK_PER_TERM * terms_.size());
    if (!std::ranges::is_sorted(terms_, {}, &Term::monomial))
        std::ranges::sort(terms_, {}, &Term::monomial);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < terms_.size();) {
        Term& term = terms_[i];
        for (++i; i < terms_.size() && terms_[i].monomial == term.monomial; ++i)
            term.coefficient += terms_[i].coefficient;
        if (!term.coefficient)
            continue;
        if (&terms_[kept] != &term)
            terms_[kept] = std::move(term);
        ++kept;
    }
    terms_.resize(kept);
    cancel_common_factor();
}

SparsePolynomial SparsePolynomial::of_symbol(Symbol symbol) {
    SparsePolynomial result;
    result.terms_.push_back({Monomial(1, symbol), 1});
    return result;
}

SparsePolynomial SparsePolynomial::of_row(Entries row) {
    SparsePolynomial result;
    for (std::size_t column = 0; column < row.size(); ++column)
        if (row[column])
            result.terms_.push_back({Monomial(column ? 1 : 0, symbol_of_atom(column)), row[column]});
    return result;
}

SparsePolynomial SparsePolynomial::total(std::span<const SparsePolynomial* const> parts) {
    if (parts.empty())
        return {};
    if (parts.size() == 1)
        return *parts[0];
    const std::size_t half = parts.size() / 2;
    if (half == 1)
        return parts.size() == 2 ? *parts[0] + *parts[1] : *parts[0] + total(parts.subspan(1));
    return total(parts.first(half)) + total(parts.subspan(half));
}

SparsePolynomial SparsePolynomial::total(const std::vector<SparsePolynomial>& parts) {
    std::vector<const SparsePolynomial*> addresses;
    for (const SparsePolynomial& part : parts)
        addresses.push_back(&part);
    return total(addresses);
}

void SparsePolynomial::cancel_common_factor() {
    Int common = denominator_;
    for (std::size_t i = 0; i < terms_.size() && common != 1; ++i)
        common = gcd(common, terms_[i].coefficient);
    if (common == 1)
        return;
    denominator_ = exact_div(denominator_, common);
    for (Term& term : terms_)
        term.coefficient = exact_div(term.coefficient, common);
}

std::vector<Symbol> SparsePolynomial::symbols() const {
    std::vector<Symbol> found;
    for (const Term& term : terms_)
        found.insert(found.end(), term.monomial.begin(), term.monomial.end());
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

std::size_t SparsePolynomial::degree_in(Symbol symbol) const {
    std::size_t degree = 0;
    for (const Term& term : terms_)
        degree = std::max<std::size_t>(degree, std::ranges::count(term.monomial, symbol));
    return degree;
}

SparsePolynomial SparsePolynomial::merged(const SparsePolynomial& left, const SparsePolynomial& right, int right_sign) {
    SparsePolynomial sum;
    sum.denominator_ = least_common_multiple(left.denominator_, right.denominator_);
    const Int left_factor = exact_div(sum.denominator_, left.denominator_);
    const Int right_factor = exact_div(sum.denominator_, right.denominator_) * right_sign;
    sum.terms_.reserve(left.terms_.size() + right.terms_.size());
    Watch::spend(WORK_PER_TERM * sum.terms_.capacity());
    auto other = right.terms_.begin();
    for (const Term& term : left.terms_) {
        for (; other != right.terms_.end() && other->monomial < term.monomial; ++other)
            sum.terms_.push_back({other->monomial, other->coefficient * right_factor});
        Int coefficient = term.coefficient * left_factor;
        if (other != right.terms_.end() && other->monomial == term.monomial) {
            coefficient += other->coefficient * right_factor;
            ++other;
        }
        if (coefficient)
            sum.terms_.push_back({term.monomial, std::move(coefficient)});
    }
    for (; other != right.terms_.end(); ++other)
        sum.terms_.push_back({other->monomial, other->coefficient * right_factor});
    sum.cancel_common_factor();
    return sum;
}

SparsePolynomial operator+(const SparsePolynomial& left, const SparsePolynomial& right) {
    return SparsePolynomial::merged(left, right, 1);
}

SparsePolynomial operator-(const SparsePolynomial& left, const SparsePolynomial& right) {
    return SparsePolynomial::merged(left, right, -1);
}

SparsePolynomial operator*(const SparsePolynomial& left, const SparsePolynomial& right) {
    std::vector<SparsePolynomial::Term> products;
    products.reserve(left.terms_.size() * right.terms_.size());
    for (const auto& one : left.terms_) {
        Watch::spend(right.terms_.size());
        for (const auto& other : right.terms_)
            products.push_back({product_of(one.monomial, other.monomial), one.coefficient * other.coefficient});
    }
    return {std::move(products), left.denominator_ * right.denominator_};
}

SparsePolynomial SparsePolynomial::scaled(const Int& factor, const Int& divisor) const {
    assert(divisor);
    if (!factor)
        return {};
    SparsePolynomial result = *this;
    const Int signed_factor = factor * divisor.sign();
    if (signed_factor != 1)
        for (Term& term : result.terms_)
            term.coefficient *= signed_factor;
    result.denominator_ *= abs(divisor);
    result.cancel_common_factor();
    return result;
}

std::vector<SparsePolynomial> SparsePolynomial::by_powers(Symbol symbol) const {
    std::vector<std::vector<Term>> groups;
    for (Term term : terms_) {
        const std::size_t exponent = std::erase(term.monomial, symbol);
        if (groups.size() <= exponent)
            groups.resize(exponent + 1);
        groups[exponent].push_back(std::move(term));
    }
    std::vector<SparsePolynomial> coefficients;
    for (std::vector<Term>& group : groups)
        coefficients.emplace_back(std::move(group), denominator_);
    return coefficients;
}

// By Horner's rule.
SparsePolynomial SparsePolynomial::substituted(Symbol symbol, const SparsePolynomial& image) const {
    if (degree_in(symbol) == 0)
        return *this;
    std::vector<SparsePolynomial> coefficients = by_powers(symbol);
    SparsePolynomial result = std::move(coefficients.back());
    for (std::size_t k = coefficients.size() - 1; k-- > 0;)
        result = result * image + coefficients[k];
    return result;
}

// x^n - (x - step)^n is the sum over k < n of -binomial(n, k) (-step)^(n - k) x^k, which starts with n step x^(n - 1).
// So the coefficients of F follow from the highest down.
SparsePolynomial SparsePolynomial::antidifference(Symbol symbol, const Int& step) const {
    std::vector<SparsePolynomial> rest = by_powers(symbol);
    const SparsePolynomial x = of_symbol(symbol);
    SparsePolynomial result;
    for (Word n = rest.size(); n > 0; --n) {
        const SparsePolynomial leading = rest[n - 1].scaled(1, step * n);
        Int factor = -step * n;
        for (Word k = n - 1; k-- > 0 && !leading.is_zero();) {
            factor = exact_div(factor * -step * (k + 1), n - k);
            rest[k] = rest[k] + leading.scaled(factor);
        }
        result = (result + leading) * x;
    }
    return result;
}

}  // namespace barvinok
