#include "formula/harmonics.hpp"

#include <cassert>
#include <numeric>

#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Up to this modulus, every multiple of a wave's form is tried, for the one that needs the fewest floors.
constexpr Word LARGEST_MODULUS_TO_SEARCH = 64;
Shortcut searched_forms("pieces: best multiple of a wave", "the factor is coprime to the modulus");

// Polynomials as rows of coefficients, over one list of monomials and one denominator.
struct Coefficients {
    std::vector<Monomial> monomials;
    Rows rows;
    Int denominator = 1;

    explicit Coefficients(const std::vector<SparsePolynomial>& polynomials) {
        std::map<Monomial, std::size_t> column_of;
        for (const SparsePolynomial& polynomial : polynomials) {
            denominator = least_common_multiple(denominator, polynomial.denominator());
            for (const auto& term : polynomial.terms())
                if (column_of.try_emplace(term.monomial, monomials.size()).second)
                    monomials.push_back(term.monomial);
        }
        for (const SparsePolynomial& polynomial : polynomials) {
            const Int factor = exact_div(denominator, polynomial.denominator());
            Row& row = rows.emplace_back(monomials.size());
            for (const auto& term : polynomial.terms())
                row[column_of[term.monomial]] = term.coefficient * factor;
            Watch::spend(row.size());
        }
    }
};

// Turns each row into `prime` times its difference from the mean of the rows that lie a multiple of g / prime away.
void remove_shorter_period(Rows& values, Word prime) {
    const Word period = values.size() / prime;
    for (Word start = 0; start < period; ++start) {
        Row sum;
        for (Word k = 0; k < prime; ++k)
            add_multiple(sum, 1, values[start + k * period]);
        for (Word k = 0; k < prime; ++k) {
            Row& row = values[start + k * period];
            row = combined(prime, std::move(row), -1, sum);
        }
    }
}

// The k for which the residue of `part` is k times that of `whole`, if there is one.
std::optional<Word> residue_factor(const Congruence& whole, const Congruence& part) {
    if (whole.modulus % part.modulus)
        return std::nullopt;
    const Congruence shortened = whole.times(whole.modulus / part.modulus);
    auto matches = [&](Word factor) {
        return std::ranges::equal(shortened.form, part.form, [&](const auto& own, const auto& other) {
            return own.first == other.first && own.second * factor % part.modulus == other.second;
        });
    };
    for (Word factor = 0; factor < part.modulus; ++factor)
        if (matches(factor))
            return factor;
    return std::nullopt;
}

// For each cyclic quotient, the sum of the values with each residue. Most follow from the sums of a larger quotient.
std::vector<IntegerWave> sums_by_residue(const ResidueClasses& classes, const Rows& values) {
    std::vector<IntegerWave> sums;
    for (const Congruence& congruence : classes.cyclic_quotients())
        sums.push_back({congruence, Rows(congruence.modulus, Row(values[0].size()))});
    for (auto own = sums.end(); own != sums.begin();) {
        --own;
        std::optional<Word> factor;
        auto larger = own + 1;
        while (larger != sums.end() && !(factor = residue_factor(larger->congruence, own->congruence)))
            ++larger;
        const Rows& source = factor ? larger->values : values;
        for (std::size_t i = 0; i < source.size(); ++i) {
            const Word residue =
                factor ? Word(i) * *factor % own->congruence.modulus : own->congruence.residue_at(classes.member(i));
            std::ranges::transform(own->values[residue], source[i], own->values[residue].begin(), std::plus());
        }
        Watch::spend(10 * source.size() * values[0].size());
    }
    return sums;
}

// The steps of one column of a wave: entry s is the coefficient of floor((e + s) / g), for e = `unit` times the form.
// That floor steps up where e reaches -s modulo g.
Row steps_of(const Rows& values, std::size_t column, Word unit) {
    const Word modulus = values.size();
    const Word inverse = inverse_mod(unit, modulus).word();
    Row steps(modulus);
    for (Word shift = 0; shift < modulus; ++shift) {
        const Word after = (modulus - shift) * inverse % modulus;
        const Word before = (2 * modulus - shift - 1) * inverse % modulus;
        steps[shift] = values[after][column] - values[before][column];
    }
    return steps;
}

// The most frequent entry, which is zero among equals, and how many entries differ from it.
std::pair<Int, std::size_t> commonest(Row entries) {
    std::ranges::sort(entries);
    Int best;
    std::size_t most = 0;
    for (auto run = entries.begin(); run != entries.end();) {
        const auto end = std::upper_bound(run, entries.end(), *run);
        const std::size_t length = end - run;
        if (length > most || (length == most && !*run)) {
            most = length;
            best = *run;
        }
        run = end;
    }
    return {best, entries.size() - most};
}

// floor(3n / 8) is one floor of 3n, but three floors of n.
Word unit_with_fewest_floors(const Rows& values) {
    const Word modulus = values.size();
    if (!searched_forms.when(modulus <= LARGEST_MODULUS_TO_SEARCH))
        return 1;
    std::pair<std::size_t, Word> best{SIZE_MAX, 1};
    for (Word unit = 1; 2 * unit < modulus; ++unit) {
        if (std::gcd(unit, modulus) != 1)
            continue;
        std::size_t floors = 0;
        for (std::size_t column = 0; column < values[0].size(); ++column)
            floors += commonest(steps_of(values, column, unit)).second;
        best = std::min(best, {floors, unit});
    }
    return best.second;
}

// f(e mod g) is f(0) plus the sum of its steps times their floors. By Hermite's identity the g floors add up to e,
// which stands in for the commonest step.
SparsePolynomial wave_with_floors(Atoms& atoms, const Congruence& congruence, const Coefficients& wave) {
    const Word unit = unit_with_fewest_floors(wave.rows);
    const Congruence chosen = congruence.times(unit);
    Row form(chosen.form.back().first + 1);
    for (auto [symbol, coefficient] : chosen.form)
        form[symbol] = coefficient;
    std::vector<SparsePolynomial> parts;
    for (std::size_t column = 0; column < wave.monomials.size(); ++column) {
        const Row steps = steps_of(wave.rows, column, unit);
        const Int common = commonest(steps).first;
        Row linear = combined(common, form, 0, {});
        linear[0] = wave.rows[0][column];
        std::vector<SparsePolynomial::Term> floors;
        for (Word shift = 0; shift < chosen.modulus; ++shift) {
            const Int step = steps[shift] - common;
            if (!step)
                continue;
            const Rounded floor = atoms.floor(combined(1, form, shift, Row{1}), chosen.modulus);
            add_multiple(linear, step, floor.linear);
            floors.push_back({Monomial(1, symbol_of_atom(floor.column)), step * floor.sign});
        }
        const SparsePolynomial coefficient = SparsePolynomial::of_row(linear) + SparsePolynomial(std::move(floors), 1);
        parts.push_back(coefficient * SparsePolynomial({{wave.monomials[column], 1}}, wave.denominator));
    }
    return SparsePolynomial::total(parts);
}

}  // namespace

std::vector<IntegerWave> split_into_waves(const ResidueClasses& classes, const Rows& values) {
    assert(values.size() == classes.size());
    std::vector<IntegerWave> waves = sums_by_residue(classes, values);
    for (auto& [congruence, sums] : waves) {
        // A residue has 1/g of the classes, so the mean over it is g times its sum; each prime supplies one factor.
        Word missing_factor = congruence.modulus;
        for (Word prime = 2, rest = congruence.modulus; rest > 1; ++prime) {
            if (rest % prime)
                continue;
            while (rest % prime == 0)
                rest /= prime;
            remove_shorter_period(sums, prime);
            missing_factor /= prime;
        }
        if (missing_factor != 1)
            for (Row& sum : sums)
                scale(sum, missing_factor);
    }
    return waves;
}

Harmonics::Harmonics(const PeriodicTable& table) {
    if (table.values.size() == 1) {
        mean_ = table.values[0];
        return;
    }
    const Coefficients coefficients(table.values);
    for (const IntegerWave& wave : split_into_waves(table.classes, coefficients.rows))
        add(wave, coefficients.monomials, coefficients.denominator * Word(table.values.size()));
}

Harmonics Harmonics::total(std::span<const Harmonics* const> parts) {
    Harmonics sum;
    std::vector<const SparsePolynomial*> means;
    for (const Harmonics* part : parts) {
        means.push_back(&part->mean_);
        for (const auto& [congruence, wave] : part->waves_)
            sum.add(congruence, wave);
    }
    sum.mean_ = SparsePolynomial::total(means);
    return sum;
}

std::size_t Harmonics::periodic_terms() const {
    std::size_t terms = 0;
    for (const auto& [congruence, wave] : waves_)
        for (const SparsePolynomial& value : wave)
            terms += value.terms().size();
    return terms;
}

void Harmonics::add(const IntegerWave& wave, const std::vector<Monomial>& monomials, const Int& denominator) {
    Wave polynomials;
    for (const Row& row : wave.values) {
        std::vector<SparsePolynomial::Term> terms;
        for (std::size_t column = 0; column < row.size(); ++column)
            if (row[column])
                terms.push_back({monomials[column], row[column]});
        polynomials.emplace_back(std::move(terms), denominator);
    }
    if (wave.congruence.modulus == 1)
        mean_ = mean_ + polynomials[0];
    else
        add(wave.congruence, std::move(polynomials));
}

void Harmonics::add(const Congruence& congruence, Wave wave) {
    auto [place, fresh] = waves_.try_emplace(congruence);
    Wave& sum = place->second;
    if (fresh)
        sum = std::move(wave);
    else
        std::ranges::transform(sum, wave, sum.begin(), std::plus());
    if (std::ranges::all_of(sum, &SparsePolynomial::is_zero))
        waves_.erase(place);
}

Harmonics Harmonics::times(const SparsePolynomial& factor) const {
    Harmonics product(mean_ * factor);
    if (factor.is_zero())
        return product;
    product.waves_ = waves_;
    for (auto& [congruence, wave] : product.waves_)
        for (SparsePolynomial& value : wave)
            value = value * factor;
    return product;
}

Harmonics Harmonics::times(const Harmonics& factor, Atoms& atoms) const {
    return has_waves() ? times(factor.with_floors(atoms)) : factor.times(mean_);
}

Harmonics Harmonics::substituted(Symbol symbol, const SparsePolynomial& form) const {
    std::vector<Harmonics> parts{Harmonics(mean_.substituted(symbol, form))};
    for (const auto& [congruence, wave] : waves_) {
        PeriodicTable table(std::vector{congruence});
        for (std::size_t i = 0; i < wave.size(); ++i)
            table.values[i] = wave[congruence.residue_at(table.classes.member(i))];
        parts.emplace_back(table.substituted(symbol, form, 1));
    }
    std::vector<const Harmonics*> addresses;
    for (const Harmonics& part : parts)
        addresses.push_back(&part);
    return total(addresses);
}

std::pair<Int, Int> Harmonics::value_at(Entries point) const {
    auto value_of = [&](Symbol symbol) -> const Int& {
        assert(symbol < point.size());
        return point[symbol];
    };
    Int numerator = mean_.numerator_at(value_of);
    Int denominator = mean_.denominator();
    for (const auto& [congruence, wave] : waves_) {
        const SparsePolynomial& value = wave[congruence.residue(value_of)];
        const Int common = least_common_multiple(denominator, value.denominator());
        numerator *= exact_div(common, denominator);
        numerator += value.numerator_at(value_of) * exact_div(common, value.denominator());
        denominator = common;
    }
    return {numerator, denominator};
}

// A wave joins a longer one whose residue decides its own: floor(n / 6) has three waves, and is one floor.
SparsePolynomial Harmonics::with_floors(Atoms& atoms) const {
    if (waves_.empty())
        return mean_;
    std::vector<std::pair<Congruence, Wave>> hosts;
    for (auto each = waves_.rbegin(); each != waves_.rend(); ++each) {
        const auto& [congruence, wave] = *each;
        auto host =
            std::ranges::find_if(hosts, [&](const auto& own) { return bool(residue_factor(own.first, congruence)); });
        if (host == hosts.end()) {
            hosts.emplace_back(*each);
            continue;
        }
        const Word modulus = host->first.modulus;
        const Word factor = *residue_factor(host->first, congruence);
        for (Word residue = 0; residue < modulus; ++residue)
            host->second[residue] = host->second[residue] + wave[residue * factor % congruence.modulus];
    }
    std::vector<SparsePolynomial> parts{mean_};
    for (const auto& [congruence, wave] : hosts)
        parts.push_back(wave_with_floors(atoms, congruence, Coefficients(wave)));
    return SparsePolynomial::total(parts);
}

}  // namespace barvinok
