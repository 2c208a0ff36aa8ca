#include "formula/restriction.hpp"

#include <set>

#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Each tuple of remainders costs a substitution. Floors with more tuples are left as they are.
constexpr std::size_t MOST_REMAINDERS = 1024;
Shortcut cancelling("pieces: floors may cancel", "the tuples are all that there are; each is then checked exactly");
// Values are compared modulo this prime before any polynomial is built.
constexpr std::uint64_t PROBE_PRIME = (std::uint64_t(1) << 61) - 1;

std::vector<int> floors_of(const Atoms& atoms, const std::vector<Symbol>& symbols) {
    return {std::ranges::lower_bound(symbols, atoms.first_floor()), symbols.end()};
}

std::uint64_t probe_product(std::uint64_t a, std::uint64_t b) {
    const unsigned __int128 product = (unsigned __int128)a * b;
    return ((product & PROBE_PRIME) + (product >> 61)) % PROBE_PRIME;
}

// The polynomial at one arbitrary point, as a function of the floors' remainders. Unequal values show that the floors
// do not cancel; equal ones prove nothing.
class Probe {
public:
    Probe(const Atoms& atoms, const SparsePolynomial& polynomial, const std::vector<int>& floors)
        : polynomial_(polynomial), floors_(floors) {
        Row parameters{1};
        while (parameters.size() < atoms.first_floor())
            parameters.push_back(Word(arbitrary(parameters.size())));
        for (int column : floors) {
            const Int& divisor = atoms[column].divisor;
            numerators_.push_back(dot(atoms[column].numerator, parameters));
            inverses_.push_back(divisor.residue(PROBE_PRIME) ? inverse_mod(divisor, Word(PROBE_PRIME)).word() : 0);
        }
    }

    std::uint64_t value(const Row& remainders) const {
        std::vector<std::uint64_t> quotients;
        for (std::size_t i = 0; i < floors_.size(); ++i)
            quotients.push_back(probe_product((numerators_[i] - remainders[i]).residue(PROBE_PRIME), inverses_[i]));
        std::uint64_t sum = 0;
        for (const auto& term : polynomial_.terms()) {
            std::uint64_t product = term.coefficient.residue(PROBE_PRIME);
            for (Symbol symbol : term.monomial) {
                const auto floor = std::ranges::lower_bound(floors_, symbol);
                const bool varies = floor != floors_.end() && *floor == symbol;
                product = probe_product(product, varies ? quotients[floor - floors_.begin()] : arbitrary(symbol));
            }
            sum = (sum + product) % PROBE_PRIME;
        }
        Watch::spend(10 * polynomial_.terms().size());
        return sum;
    }

private:
    static std::uint64_t arbitrary(std::size_t column) { return scramble(column) >> 40; }

    const SparsePolynomial& polynomial_;
    const std::vector<int>& floors_;
    Row numerators_;
    std::vector<std::uint64_t> inverses_;
};

// Every tuple of remainders, if they are few and the probe has one value on all of them. They are the constants' tuple
// plus the group that the parameters' columns generate.
std::optional<Rows> promising_remainders(const Atoms& atoms, const std::vector<int>& floors, const Probe& probe) {
    Rows tuples(1);
    for (int column : floors)
        tuples[0].push_back(atoms[column].numerator[0]);
    const std::uint64_t expected = probe.value(tuples[0]);
    std::set<Row> seen{tuples[0]};
    for (std::size_t next = 0; next < tuples.size(); ++next) {
        for (std::size_t parameter = 1; parameter < atoms.first_floor(); ++parameter) {
            Row moved = tuples[next];
            for (std::size_t i = 0; i < floors.size(); ++i) {
                const auto& [numerator, divisor] = atoms[floors[i]];
                if (parameter < numerator.size())
                    moved[i] = floor_mod(moved[i] + numerator[parameter], divisor);
            }
            if (!seen.insert(moved).second)
                continue;
            if (tuples.size() == MOST_REMAINDERS || probe.value(moved) != expected)
                return std::nullopt;
            tuples.push_back(std::move(moved));
        }
    }
    return tuples;
}

// The polynomial without these floors, if they cancel. They are floors of the parameters alone.
std::optional<SparsePolynomial> cancelled(const Atoms& atoms, const SparsePolynomial& polynomial,
                                          const std::vector<int>& floors) {
    // One floor takes g values for each value of its numerator, and a lower degree cannot be blind to that.
    if (floors.size() == 1 && Word(polynomial.degree_in(floors[0])) < atoms[floors[0]].divisor)
        return std::nullopt;
    const std::optional<Rows> tuples = promising_remainders(atoms, floors, Probe(atoms, polynomial, floors));
    if (!cancelling.when(tuples.has_value()))
        return std::nullopt;
    std::optional<SparsePolynomial> result;
    for (const Row& remainders : *tuples) {
        SparsePolynomial version = polynomial;
        for (std::size_t i = 0; i < floors.size(); ++i) {
            auto [multiple, divisor] = atoms[floors[i]];
            multiple[0] -= remainders[i];
            version = version.substituted(floors[i], SparsePolynomial::of_row(multiple).scaled(1, divisor));
        }
        if (result && version != *result)
            return std::nullopt;
        result = std::move(version);
    }
    return result;
}

// Tries all the floors at once, and then those of the same parameters.
SparsePolynomial without_cancelling_floors(const Atoms& atoms, SparsePolynomial polynomial, std::vector<int> floors) {
    std::erase_if(floors, [&](int column) { return atoms[column].numerator.size() > atoms.first_floor(); });
    if (floors.empty())
        return polynomial;
    if (auto shorter = cancelled(atoms, polynomial, floors))
        return std::move(*shorter);
    std::map<std::vector<bool>, std::vector<int>> by_parameters;
    for (int column : floors) {
        std::vector<bool> uses;
        for (const Int& coefficient : tail(atoms[column].numerator, 1))
            uses.push_back(bool(coefficient));
        by_parameters[uses].push_back(column);
    }
    if (by_parameters.size() == 1)
        return polynomial;
    for (const auto& [uses, group] : by_parameters)
        if (auto shorter = cancelled(atoms, polynomial, group))
            polynomial = std::move(*shorter);
    return polynomial;
}

// One pass over the terms, where many symbols become numbers at once. Their images are constant.
SparsePolynomial with_numbers(const SparsePolynomial& polynomial, const std::map<Symbol, Int>& numbers) {
    std::vector<SparsePolynomial::Term> terms = polynomial.terms();
    for (auto& [monomial, coefficient] : terms) {
        for (Symbol symbol : monomial)
            if (const auto number = numbers.find(symbol); number != numbers.end())
                coefficient *= number->second;
        std::erase_if(monomial, [&](Symbol symbol) { return numbers.contains(symbol); });
    }
    return {std::move(terms), polynomial.denominator()};
}

}  // namespace

SparsePolynomial restricted(const Atoms& atoms, const Cell& cell, SparsePolynomial polynomial) {
    const bool flat = !cell.equalities.empty();
    if (!flat && atoms.width() == atoms.first_floor())
        return polynomial;
    const std::vector<Symbol> symbols = polynomial.symbols();
    const std::vector<int> floors = floors_of(atoms, symbols);
    if (symbols.empty() || (!flat && floors.empty()))
        return polynomial;
    std::vector<Relation> found = relations(atoms, cell, floors);
    std::erase_if(found, [&](const Relation& each) { return !std::ranges::binary_search(symbols, each.column); });
    if (found.empty())
        return without_cancelling_floors(atoms, std::move(polynomial), floors);
    std::map<Symbol, Int> numbers;
    for (const auto& [column, form, divisor] : found)
        if (form.size() == 1 && divisor == 1)
            numbers[column] = form[0];
    if (!numbers.empty())
        polynomial = with_numbers(polynomial, numbers);
    for (const auto& [column, form, divisor] : found)
        if (!numbers.contains(column))
            polynomial = polynomial.substituted(column, SparsePolynomial::of_row(form).scaled(1, divisor));
    const std::vector<int> remaining = floors_of(atoms, polynomial.symbols());
    return without_cancelling_floors(atoms, std::move(polynomial), remaining);
}

}  // namespace barvinok
