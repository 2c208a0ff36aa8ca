#include "formula/residues.hpp"

#include <cassert>
#include <numeric>
#include <set>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// A search of a small map takes about as long as this many multiplications.
constexpr long WORK_PER_LOOKUP = 50;

Congruence in_lowest_terms(Congruence congruence) {
    std::erase_if(congruence.form, [](const auto& term) { return term.second == 0; });
    Word common = congruence.modulus;
    for (auto [symbol, coefficient] : congruence.form)
        common = std::gcd(common, coefficient);
    congruence.modulus /= common;
    for (auto& [symbol, coefficient] : congruence.form)
        coefficient /= common;
    return congruence;
}

// As fractions modulo 1.
Congruence sum_of(const Congruence& left, const Congruence& right) {
    const Word modulus = std::lcm(left.modulus, right.modulus);
    Congruence sum{modulus, {}};
    for (const Congruence* part : {&left, &right}) {
        for (auto [symbol, coefficient] : part->form) {
            auto place = std::ranges::lower_bound(sum.form, symbol, {}, &std::pair<Symbol, Word>::first);
            if (place == sum.form.end() || place->first != symbol)
                place = sum.form.emplace(place, symbol, 0);
            place->second = (place->second + coefficient * (modulus / part->modulus)) % modulus;
        }
    }
    return in_lowest_terms(std::move(sum));
}

}  // namespace

Int value_in(const Assignment& point, Symbol symbol) {
    for (const auto& [own, value] : point)
        if (own == symbol)
            return value;
    return 0;
}

void assign(Assignment& point, Symbol symbol, Int value) {
    auto place = std::ranges::lower_bound(point, symbol, {}, &Assignment::value_type::first);
    if (place != point.end() && place->first == symbol)
        place->second = std::move(value);
    else
        point.emplace(place, symbol, std::move(value));
}

Congruence Congruence::of(const SparsePolynomial& affine, const Int& modulus) {
    assert(affine.denominator() == 1 && modulus > 0);
    Int common = modulus;
    for (const auto& term : affine.terms())
        if (!term.monomial.empty())
            common = gcd(common, term.coefficient);
    const Int reduced = exact_div(modulus, common);
    if (reduced > MOST_CLASSES)
        throw Unsuited{};
    Congruence result{reduced.word(), {}};
    for (const auto& term : affine.terms()) {
        assert(term.monomial.size() <= 1);
        if (term.monomial.empty())
            continue;
        if (Word coefficient = exact_div(term.coefficient, common).residue(result.modulus))
            result.form.emplace_back(term.monomial[0], coefficient);
    }
    return result;
}

SparsePolynomial Congruence::linear_form() const {
    std::vector<SparsePolynomial::Term> terms;
    for (auto [symbol, coefficient] : form)
        terms.push_back({Monomial(1, symbol), coefficient});
    return {std::move(terms), 1};
}

Congruence Congruence::times(Word factor) const {
    Congruence multiple = *this;
    for (auto& [symbol, coefficient] : multiple.form)
        coefficient = coefficient * factor % modulus;
    return in_lowest_terms(std::move(multiple));
}

Word Congruence::residue_at(const Assignment& point) const {
    return residue([&](Symbol symbol) { return value_in(point, symbol); });
}

// Breadth first from the origin, by a step in each symbol.
ResidueClasses::ResidueClasses(std::vector<Congruence> congruences)
    : congruences_(std::move(congruences)), members_(1) {
    std::erase_if(congruences_, [](const Congruence& each) { return each.modulus == 1; });
    if (congruences_.empty())
        return;
    std::ranges::sort(congruences_);
    congruences_.erase(std::unique(congruences_.begin(), congruences_.end()), congruences_.end());
    for (const Congruence& congruence : congruences_)
        for (auto [symbol, coefficient] : congruence.form)
            assign(members_[0], symbol, 0);
    index_by_residues_[residues_at(members_[0])] = 0;
    for (std::size_t i = 0; i < members_.size(); ++i) {
        Assignment point = members_[i];
        Watch::spend(WORK_PER_LOOKUP * point.size());
        for (auto& [symbol, value] : point) {
            value += 1;
            if (index_by_residues_.try_emplace(residues_at(point), members_.size()).second)
                members_.push_back(point);
            value -= 1;
        }
        if (Word(members_.size()) > MOST_CLASSES)
            throw Unsuited{};
    }
}

std::vector<Word> ResidueClasses::residues_at(const Assignment& point) const {
    std::vector<Word> residues;
    residues.reserve(congruences_.size());
    for (const Congruence& congruence : congruences_)
        residues.push_back(congruence.residue_at(point));
    return residues;
}

std::size_t ResidueClasses::index_of(const Assignment& point) const {
    return congruences_.empty() ? 0 : index_by_residues_.at(residues_at(point));
}

std::vector<Congruence> ResidueClasses::cyclic_quotients() const {
    // The dual group grows by whole cosets, one generator at a time.
    std::vector<Congruence> elements(1);
    std::set<Congruence> dual{elements[0]};
    for (const Congruence& generator : congruences_) {
        const std::size_t subgroup = elements.size();
        for (Word factor = 1; !dual.contains(generator.times(factor)); ++factor) {
            const Congruence offset = generator.times(factor);
            Watch::spend(WORK_PER_LOOKUP * subgroup);
            for (std::size_t i = 0; i < subgroup; ++i) {
                elements.push_back(sum_of(elements[i], offset));
                dual.insert(elements.back());
            }
        }
    }
    assert(dual.size() == size());
    std::vector<Congruence> quotients;
    while (!dual.empty()) {
        const Congruence least = std::move(dual.extract(dual.begin()).value());
        for (Word factor = 2; factor < least.modulus; ++factor)
            if (std::gcd(factor, least.modulus) == 1)
                dual.erase(least.times(factor));
        quotients.push_back(least);
    }
    return quotients;
}

}  // namespace barvinok
