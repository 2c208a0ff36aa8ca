#include "formula/direct_sum.hpp"

#include <cassert>
#include <limits>
#include <set>

#include "runtime/shortcut.hpp"

namespace barvinok {
namespace {

// Without tables, only intervals have a choice of bounds, and each choice is a chamber of the result.
constexpr std::size_t MOST_CHOICES_WITHOUT_TABLES = 2000;
// A floor of the atoms alone stays one atom if its divisor is larger. A table would spread it over that many floors.
constexpr Word LARGEST_TABULATED_DIVISOR = 16;
Shortcut too_many_choices("sums: too many choices of bounds", "nothing: the attempt leaves no trace");
Shortcut given_up("sums: table given up", "nothing: the attempt leaves no trace");
Shortcut floor_as_atom("sums: floor as an atom", "the numerator has no variable");

// The rows that bound one variable.
struct Bounds {
    std::size_t column;
    std::vector<const Row*> lower;
    std::vector<const Row*> upper;
};

// A polyhedron, and the symbol that each of its variables has in the weight.
struct Domain {
    Polyhedron polyhedron;
    std::vector<Symbol> symbols;

    SparsePolynomial affine(const Row& row) const {
        const std::size_t first = polyhedron.first_variable;
        std::vector<SparsePolynomial::Term> terms;
        for (std::size_t column = 0; column < row.size(); ++column) {
            if (!row[column])
                continue;
            const Symbol symbol = column < first ? symbol_of_atom(column) : symbols[column - first];
            terms.push_back({Monomial(column ? 1 : 0, symbol), row[column]});
        }
        return {std::move(terms), 1};
    }

    void erase_variable(std::size_t column) {
        for (Row& row : polyhedron.inequalities)
            row.erase(row.begin() + column);
        symbols.erase(symbols.begin() + (column - polyhedron.first_variable));
        --polyhedron.dimension;
    }

    // Rows over the atoms may be longer than those of the polyhedron allow.
    void restrict_to(Cell context) {
        const std::size_t first = std::max(polyhedron.first_variable, context.width());
        for (Row& row : polyhedron.inequalities)
            row.insert(row.begin() + polyhedron.first_variable, first - polyhedron.first_variable, Int());
        polyhedron.first_variable = first;
        polyhedron.include(context);
        polyhedron.resize(first + polyhedron.dimension);
    }
};

std::size_t variables_in(const Row& row, const Polyhedron& polyhedron) {
    return std::ranges::count_if(tail(row, polyhedron.first_variable), [](const Int& entry) { return bool(entry); });
}

// Rows that say that this bound is the tightest of its side. Of equal bounds, the first is.
void require_tightest(Rows& rows, const std::vector<const Row*>& side, std::size_t chosen, std::size_t column) {
    const Row& tightest = *side[chosen];
    for (std::size_t other = 0; other < side.size(); ++other) {
        if (other == chosen)
            continue;
        const Row& rival = *side[other];
        rows.push_back(combined(abs(tightest[column]), rival, -abs(rival[column]), tightest));
        if (other < chosen)
            rows.back()[0] -= 1;
    }
}

// How many symbols' residues a table depends on once a variable is summed out. A period passes to its bounds' symbols.
std::size_t periodic_symbols_after(const Domain& domain, const Bounds& bounds, const PeriodicTable& weight) {
    const Symbol variable = domain.symbols[bounds.column - domain.polyhedron.first_variable];
    std::set<Symbol> symbols;
    for (const Congruence& congruence : weight.classes.congruences())
        for (auto [symbol, coefficient] : congruence.form)
            symbols.insert(symbol);
    const bool has_period = symbols.contains(variable);
    for (const Row* row : {bounds.lower[0], bounds.upper[0]})
        if (has_period || abs((*row)[bounds.column]) != 1)
            for (Symbol symbol : domain.affine(*row).symbols())
                symbols.insert(symbol);
    symbols.erase(variable);
    return symbols.size();
}

class DirectSum {
public:
    // No classes means no tables.
    DirectSum(Atoms atoms, std::size_t most_classes)
        : atoms(std::move(atoms)),
          most_classes_(most_classes),
          choices_left_(most_classes ? most_classes : MOST_CHOICES_WITHOUT_TABLES) {}
    void add(Polyhedron polyhedron, const Weight& weight);

    Atoms atoms;
    std::vector<Piece> pieces;
    bool stuck = false;  // the usual way to give up: an exception takes longer than a small sum

private:
    Symbol fresh_symbol();
    void sum(Domain domain, PeriodicTable weight);
    std::optional<Cell> simplify(Domain& domain, PeriodicTable& weight);
    std::optional<Bounds> easiest_variable(const Domain& domain, const PeriodicTable& weight) const;
    void sum_out(const Domain& domain, const Cell& context, const Bounds& bounds, const PeriodicTable& weight);
    PeriodicTable at_floor(const PeriodicTable& table, Symbol symbol, const Domain& domain, Row numerator, Int divisor);

    std::size_t most_classes_;
    std::size_t choices_left_;
    Symbol next_symbol_ = FIRST_VARIABLE_SYMBOL;
};

Symbol DirectSum::fresh_symbol() {
    if (next_symbol_ == std::numeric_limits<Symbol>::max())
        throw Unsuited{};
    return next_symbol_++;
}

void DirectSum::add(Polyhedron polyhedron, const Weight& weight) {
    const std::size_t first = polyhedron.first_variable;
    const std::size_t first_floor = first + polyhedron.dimension;
    Domain domain{std::move(polyhedron), {}};
    while (first + domain.symbols.size() < first_floor + weight.floors.size())
        domain.symbols.push_back(fresh_symbol());
    std::vector<SparsePolynomial::Term> terms = weight.polynomial.terms();
    for (auto& term : terms)
        for (Symbol& symbol : term.monomial)
            if (symbol >= first)
                symbol = domain.symbols.at(symbol - first);
    PeriodicTable table(SparsePolynomial(std::move(terms), weight.polynomial.denominator()));
    for (std::size_t i = weight.floors.size(); i-- > 0;) {
        auto [row, divisor] = weight.floors[i];
        assert(row.size() <= first_floor + i && divisor > 0);
        if (most_classes_) {
            table = at_floor(table, domain.symbols.back(), domain, std::move(row), divisor);
            domain.symbols.pop_back();
            continue;
        }
        row.resize(first_floor + i + 1);
        row.back() = -divisor;
        domain.polyhedron.inequalities.push_back(combined(1, complement(row), divisor, Row{1}));
        domain.polyhedron.inequalities.push_back(std::move(row));
        ++domain.polyhedron.dimension;
    }
    sum(std::move(domain), std::move(table));
}

void DirectSum::sum(Domain domain, PeriodicTable weight) {
    if (stuck || weight.is_zero())
        return;
    std::optional<Cell> context = simplify(domain, weight);
    if (!context)
        return;
    if (domain.polyhedron.dimension == 0)
        pieces.push_back({std::move(*context), Harmonics(weight)});
    else if (auto bounds = easiest_variable(domain, weight))
        sum_out(domain, *context, *bounds, weight);
    else
        stuck = true;
}

// Reduces the polyhedron, and brings the weight along. Gives the rows without variables, or nothing if that ends it.
std::optional<Cell> DirectSum::simplify(Domain& domain, PeriodicTable& weight) {
    std::vector<Symbol> used;
    Rows units;
    for (std::size_t i = 0; i < domain.symbols.size(); ++i) {
        if (!weight.depends_on(domain.symbols[i]))
            continue;
        used.push_back(domain.symbols[i]);
        units.emplace_back(domain.polyhedron.first_variable + i + 1).back() = 1;
    }
    std::optional<Reduced> reduced = reduce(atoms, std::move(domain.polyhedron), std::move(units));
    if (!reduced)
        return std::nullopt;
    domain.polyhedron = std::move(reduced->rest);
    const std::size_t first = domain.polyhedron.first_variable;

    // A variable that is still a coordinate keeps its symbol, and needs no substitution.
    domain.symbols.assign(domain.polyhedron.dimension, 0);
    for (std::size_t i = 0; i < used.size(); ++i) {
        const Row& image = reduced->tracked[i];
        const auto one = std::find(image.begin() + first, image.end(), Int(1));
        if (one == image.end() || std::ranges::count(image, Int()) + 1 != std::ssize(image))
            continue;
        if (Symbol& symbol = domain.symbols[one - image.begin() - first]; !symbol)
            symbol = std::exchange(used[i], 0);
    }
    for (Symbol& symbol : domain.symbols)
        if (!symbol)
            symbol = fresh_symbol();
    for (std::size_t i = 0; i < used.size(); ++i)
        if (used[i])
            weight = weight.substituted(used[i], domain.affine(reduced->tracked[i]), 1);

    if (weight.is_zero())
        return std::nullopt;
    if (!reduced->bounded) {
        stuck = true;
        return std::nullopt;
    }

    // The variables of no factor are counted in the multiplier and the lengths.
    if (reduced->multiplier != 1 || !reduced->lengths.empty()) {
        SparsePolynomial counted(reduced->multiplier);
        for (const Row& length : reduced->lengths)
            counted = counted * SparsePolynomial::of_row(length);
        for (SparsePolynomial& value : weight.values)
            value = value * counted;
    }
    std::vector<bool> in_factor(domain.polyhedron.dimension);
    for (const Factor& factor : reduced->factors)
        for (int variable : factor.variables)
            in_factor[variable] = true;
    for (std::size_t i = in_factor.size(); i-- > 0;) {
        if (in_factor[i])
            continue;
        std::erase_if(domain.polyhedron.inequalities, [&](const Row& row) { return bool(row[first + i]); });
        domain.erase_variable(first + i);
    }
    return std::move(reduced->context);
}

// The fewest choices of bounds, then the smallest table, then the last variable.
std::optional<Bounds> DirectSum::easiest_variable(const Domain& domain, const PeriodicTable& weight) const {
    const Polyhedron& polyhedron = domain.polyhedron;
    std::optional<Bounds> best;
    std::tuple<std::size_t, std::size_t, Int> least_cost;
    for (std::size_t variable = polyhedron.dimension; variable-- > 0;) {
        Bounds bounds{polyhedron.first_variable + variable, {}, {}};
        Int largest_step = 1;
        bool coupled = false;
        bool periodic = false;
        for (const Row& row : polyhedron.inequalities) {
            const Int& step = row[bounds.column];
            if (!step)
                continue;
            (step > 0 ? bounds.lower : bounds.upper).push_back(&row);
            const bool has_others = variables_in(row, polyhedron) > 1;
            coupled |= has_others;
            periodic |= has_others && abs(step) != 1;
            largest_step = std::max(largest_step, abs(step));
        }
        const std::size_t choices = bounds.lower.size() * bounds.upper.size();
        assert(choices > 0);
        if (!most_classes_ && (periodic || (coupled && choices > 1)))
            continue;
        const std::size_t symbols = most_classes_ ? periodic_symbols_after(domain, bounds, weight) : 0;
        if (const std::tuple cost(choices, symbols, largest_step); !best || cost < least_cost) {
            least_cost = cost;
            best = std::move(bounds);
        }
    }
    return best;
}

void DirectSum::sum_out(const Domain& domain, const Cell& context, const Bounds& bounds, const PeriodicTable& weight) {
    const std::size_t further_choices = bounds.lower.size() * bounds.upper.size() - 1;
    if (too_many_choices.when(further_choices > choices_left_))
        throw Unsuited{};
    choices_left_ -= further_choices;
    const std::size_t column = bounds.column;
    const Symbol symbol = domain.symbols[column - domain.polyhedron.first_variable];
    const PeriodicTable primitive = weight.antidifference(symbol);
    // f - g x >= 0 holds up to x = floor(f / g). e + g x >= 0 fails where its complement holds, which is of that form.
    auto at_end = [&](Row row) {
        const Int step = -std::exchange(row[column], 0);
        return at_floor(primitive, symbol, domain, std::move(row), step);
    };
    std::vector<PeriodicTable> at_top;
    for (const Row* row : bounds.upper)
        at_top.push_back(at_end(*row));
    for (std::size_t i = 0; i < bounds.lower.size(); ++i) {
        const Row& lower = *bounds.lower[i];
        const PeriodicTable below_bottom = at_end(complement(lower));
        for (std::size_t j = 0; j < bounds.upper.size(); ++j) {
            const Row& upper = *bounds.upper[j];
            Domain rest = domain;
            Rows& rows = rest.polyhedron.inequalities;
            std::erase_if(rows, [&](const Row& row) { return bool(row[column]); });
            rows.push_back(combined(lower[column], upper, -upper[column], lower));
            require_tightest(rows, bounds.lower, i, column);
            require_tightest(rows, bounds.upper, j, column);
            rest.erase_variable(column);
            rest.restrict_to(context);
            sum(std::move(rest), at_top[j] - below_bottom);
        }
    }
}

// The table with floor(numerator / divisor) in place of the symbol.
PeriodicTable DirectSum::at_floor(const PeriodicTable& table, Symbol symbol, const Domain& domain, Row numerator,
                                  Int divisor) {
    const bool tabulate = divisor <= Word(most_classes_) && divisor <= LARGEST_TABULATED_DIVISOR;
    SparsePolynomial form = domain.affine(numerator);
    if (variables_in(numerator, domain.polyhedron) == 0 && floor_as_atom.when(!tabulate))
        form = SparsePolynomial::of_row(atoms.floor(std::move(numerator), std::exchange(divisor, 1)).dense());
    if (!most_classes_)
        return table.substituted(symbol, form, divisor);
    if (Congruence::of(form, divisor).modulus > Word(most_classes_))
        throw Unsuited{};
    PeriodicTable result = table.substituted(symbol, form, divisor);
    if (result.values.size() > most_classes_)
        throw Unsuited{};
    return result;
}

std::optional<std::vector<Piece>> attempt(Atoms& atoms, Polyhedron polyhedron, const Weight& weight,
                                          std::size_t most_classes) {
    DirectSum sum(atoms, most_classes);
    try {
        sum.add(std::move(polyhedron), weight);
    } catch (const Unsuited&) {
        sum.stuck = true;
    }
    if (most_classes ? given_up.when(sum.stuck) : sum.stuck)
        return std::nullopt;
    atoms = std::move(sum.atoms);
    return std::move(sum.pieces);
}

}  // namespace

std::optional<std::vector<Piece>> sum_directly(Atoms& atoms, Polyhedron polyhedron, const Weight& weight) {
    return attempt(atoms, std::move(polyhedron), weight, 0);
}

std::optional<std::vector<Piece>> sum_by_residues(Atoms& atoms, Polyhedron polyhedron, const Weight& weight,
                                                  std::size_t most_classes) {
    assert(most_classes > 0);
    return attempt(atoms, std::move(polyhedron), weight, most_classes);
}

}  // namespace barvinok
