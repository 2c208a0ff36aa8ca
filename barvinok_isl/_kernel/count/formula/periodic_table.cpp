#include "formula/periodic_table.hpp"

#include <cassert>

namespace barvinok {

bool PeriodicTable::is_zero() const { return std::ranges::all_of(values, &SparsePolynomial::is_zero); }

bool PeriodicTable::depends_on(Symbol symbol) const {
    for (const Congruence& congruence : classes.congruences())
        for (auto [own, coefficient] : congruence.form)
            if (own == symbol)
                return true;
    return std::ranges::any_of(values, [&](const SparsePolynomial& value) { return value.degree_in(symbol) > 0; });
}

// Let x = floor(e / g). Then a + b x modulo m follows from e modulo g, and from g a + b e modulo g m.
PeriodicTable PeriodicTable::substituted(Symbol symbol, const SparsePolynomial& numerator, const Int& divisor) const {
    assert(numerator.denominator() == 1 && numerator.degree_in(symbol) == 0 && divisor > 0);
    if (divisor == 1 && values.size() == 1)
        return PeriodicTable(values[0].substituted(symbol, numerator));
    if (!depends_on(symbol))
        return *this;
    std::vector<Congruence> congruences{Congruence::of(numerator, divisor)};
    const SparsePolynomial fraction = numerator.scaled(1, divisor);
    for (const Congruence& old : classes.congruences()) {
        const SparsePolynomial form = old.linear_form().substituted(symbol, fraction);
        congruences.push_back(Congruence::of(form.scaled(divisor), divisor * old.modulus));
    }
    PeriodicTable result(std::move(congruences));
    for (std::size_t i = 0; i < result.values.size(); ++i) {
        Assignment point = result.classes.member(i);
        const Int dividend = numerator.numerator_at([&](Symbol own) { return value_in(point, own); });
        const SparsePolynomial image = (numerator - SparsePolynomial(floor_mod(dividend, divisor))).scaled(1, divisor);
        assign(point, symbol, floor_div(dividend, divisor));
        result.values[i] = values[classes.index_of(point)].substituted(symbol, image);
    }
    return result;
}

// Steps in x lead round a cycle of L classes. On its first class, F(x) - F(x - L) is the sum of the last L values,
// which is one polynomial. F on the other classes follows step by step.
PeriodicTable PeriodicTable::antidifference(Symbol symbol) const {
    if (values.size() == 1)
        return PeriodicTable(values[0].antidifference(symbol, 1));
    const SparsePolynomial previous = SparsePolynomial::of_symbol(symbol) - SparsePolynomial(1);
    auto next_sum = [&](const SparsePolynomial& sum, std::size_t index) {
        return sum.substituted(symbol, previous) + values[index];
    };
    PeriodicTable result = *this;
    std::vector<bool> done(values.size());
    for (std::size_t start = 0; start < values.size(); ++start) {
        std::vector<std::size_t> cycle;
        Assignment point = classes.member(start);
        for (std::size_t index = start; !done[index]; index = classes.index_of(point)) {
            done[index] = true;
            cycle.push_back(index);
            assign(point, symbol, value_in(point, symbol) + 1);
        }
        if (cycle.empty())
            continue;
        SparsePolynomial one_period;
        for (std::size_t k = 1; k <= cycle.size(); ++k)
            one_period = next_sum(one_period, cycle[k % cycle.size()]);
        result.values[start] = one_period.antidifference(symbol, Word(cycle.size()));
        for (std::size_t k = 1; k < cycle.size(); ++k)
            result.values[cycle[k]] = next_sum(result.values[cycle[k - 1]], cycle[k]);
    }
    return result;
}

PeriodicTable operator-(const PeriodicTable& left, const PeriodicTable& right) {
    if (left.values.size() == 1 && right.values.size() == 1)
        return PeriodicTable(left.values[0] - right.values[0]);
    std::vector<Congruence> congruences = left.classes.congruences();
    for (const Congruence& congruence : right.classes.congruences())
        congruences.push_back(congruence);
    PeriodicTable result(std::move(congruences));
    for (std::size_t i = 0; i < result.values.size(); ++i) {
        const Assignment& point = result.classes.member(i);
        result.values[i] = left.values[left.classes.index_of(point)] - right.values[right.classes.index_of(point)];
    }
    return result;
}

}  // namespace barvinok
