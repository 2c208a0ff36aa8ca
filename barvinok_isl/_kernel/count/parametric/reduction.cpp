#include "parametric/reduction.hpp"

#include <numeric>

#include "parametric/peeling.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

bool has_bounds(const Factor& factor) {
    const Rows& rows = factor.inequalities;
    if (factor.dimension > 1)
        return is_bounded(rows, factor.first_variable);
    return std::ranges::any_of(rows, [](const Row& row) { return row.back() > 0; }) &&
           std::ranges::any_of(rows, [](const Row& row) { return row.back() < 0; });
}

class Reduction {
public:
    Reduction(Atoms& atoms, Polyhedron polyhedron, Rows tracked)
        : atoms_(atoms), polyhedron_(std::move(polyhedron)), tracked_(std::move(tracked)) {}
    std::optional<Reduced> run();

private:
    std::size_t width() const { return polyhedron_.first_variable + polyhedron_.dimension; }
    bool has_variables(const Row& row) const { return !is_zero(tail(row, polyhedron_.first_variable)); }
    template <class Action>
    void each_row(Action action) {
        for (Rows* rows : {&polyhedron_.equalities, &polyhedron_.inequalities, &tracked_})
            for (Row& row : *rows)
                action(row);
    }
    Row floor_of_atoms(const Row& row, const Int& divisor);
    void erase_variable(std::size_t column);
    void subtract_multiples(std::size_t column, const Row& form);
    std::size_t isolate_variable(const Row& equality);
    void eliminate_equalities();
    bool round_thin_slab();
    bool drop_determined_variable();
    bool drop_variable_between(std::size_t column, std::size_t lower, std::size_t upper);
    bool simplify();
    std::vector<Factor> factors() const;
    void take_interval(const Factor& factor, Reduced& result);

    Atoms& atoms_;
    Polyhedron polyhedron_;
    Rows tracked_;
    Int multiplier_ = 1;
};

// floor(row's part over the atoms / divisor), after making room in every row for the atom that it may need.
Row Reduction::floor_of_atoms(const Row& row, const Int& divisor) {
    Row form = atoms_.floor(Row(row.begin(), row.begin() + polyhedron_.first_variable), divisor).dense();
    if (form.size() > polyhedron_.first_variable) {
        each_row([&](Row& each) {
            each.insert(each.begin() + polyhedron_.first_variable, form.size() - polyhedron_.first_variable, Int());
        });
        polyhedron_.first_variable = form.size();
    }
    form.resize(width());
    return form;
}

void Reduction::erase_variable(std::size_t column) {
    each_row([&](Row& row) { row.erase(row.begin() + column); });
    --polyhedron_.dimension;
}

// Replaces the variable x of this column by x - form, in every row.
void Reduction::subtract_multiples(std::size_t column, const Row& form) {
    each_row([&](Row& row) {
        if (row[column])
            add_multiple(row, -row[column], form);
    });
}

// Euclid's algorithm on the columns, until one of our equalities has a single variable. Returns its column, or 0.
std::size_t Reduction::isolate_variable(const Row& equality) {
    if (!has_variables(equality))
        return 0;
    for (;;) {
        Watch::spend(width() * (polyhedron_.inequalities.size() + polyhedron_.equalities.size()));
        std::size_t least = 0;
        for (std::size_t j = polyhedron_.first_variable; j < width(); ++j)
            if (equality[j] && (!least || abs(equality[j]) <= abs(equality[least])))
                least = j;
        Row steps(width());
        for (std::size_t j = polyhedron_.first_variable; j < width(); ++j)
            if (j != least && equality[j])
                steps[j] = round_div(equality[j], equality[least]);
        if (is_zero(steps))
            return least;
        subtract_multiples(least, steps);
    }
}

// g x + e = 0 gives x = -floor(e / g), and what remains of it says that g divides e.
void Reduction::eliminate_equalities() {
    for (std::size_t i = 0; i < polyhedron_.equalities.size(); ++i) {
        const Row& equality = polyhedron_.equalities[i];
        const std::size_t least = isolate_variable(equality);
        if (!least)
            continue;
        if (equality[least] < 0)
            polyhedron_.equalities[i] = negated(equality);
        std::size_t variable = least - polyhedron_.first_variable;
        Row quotient = floor_of_atoms(equality, Int(equality[least]));
        std::size_t column = polyhedron_.first_variable + variable;
        subtract_multiples(column, quotient);
        erase_variable(column);
    }
}

// 0 <= g y + e <= gap < g, where y is an integer form in the variables, leaves only y = -floor(e / g).
bool Reduction::round_thin_slab() {
    for (const Row& row : polyhedron_.inequalities) {
        Int common = content(tail(row, polyhedron_.first_variable));
        int other = common > 1 ? find_opposite(polyhedron_.inequalities, row) : -1;
        if (other < 0 || row[0] + polyhedron_.inequalities[other][0] >= common)
            continue;
        Row equality = floor_of_atoms(row, common);
        for (std::size_t j = polyhedron_.first_variable; j < width(); ++j)
            equality[j] = exact_div(row[j], common);
        polyhedron_.equalities.push_back(std::move(equality));
        return true;
    }
    return false;
}

// Two opposite rows that leave k g values to g x + e leave k values to x. For k = 1, x = -floor(e / g),
// and any row with +-x can do without it.
bool Reduction::drop_variable_between(std::size_t column, std::size_t lower, std::size_t upper) {
    Rows& rows = polyhedron_.inequalities;
    Int step = rows[lower][column];
    const Int values = rows[lower][0] + rows[upper][0] + 1;
    if (floor_mod(values, step))
        return false;
    auto involved = [&](std::size_t i) { return i != lower && i != upper && rows[i][column]; };
    for (std::size_t i = 0; i < rows.size(); ++i)
        if (involved(i) && (values != step || abs(rows[i][column]) != 1))
            return false;
    for (std::size_t i = 0; i < rows.size(); ++i)
        if (involved(i))
            rows[i] = combined(step, rows[i], 1, rows[rows[i][column] > 0 ? upper : lower]);
    multiplier_ *= exact_div(values, step);
    rows[lower].clear();
    rows[upper].clear();
    std::erase(rows, Row());
    erase_variable(column);
    return true;
}

bool Reduction::drop_determined_variable() {
    drop_parallel(polyhedron_.inequalities);
    for (std::size_t lower = 0; lower < polyhedron_.inequalities.size(); ++lower) {
        int upper = find_opposite(polyhedron_.inequalities, polyhedron_.inequalities[lower]);
        for (std::size_t column = polyhedron_.first_variable; upper >= 0 && column < width(); ++column) {
            if (polyhedron_.inequalities[lower][column] <= 0)
                continue;
            if (std::ranges::any_of(tracked_, [&](const Row& form) { return bool(form[column]); }))
                continue;
            if (drop_variable_between(column, lower, upper))
                return true;
        }
    }
    return false;
}

// The connected components of the variables, where a row links all of its own.
std::vector<Factor> Reduction::factors() const {
    std::vector<int> group(polyhedron_.dimension);  // for each variable, the one that names its component
    std::vector<int> owner;                         // for each row, one of its variables
    std::iota(group.begin(), group.end(), 0);
    for (const Row& row : polyhedron_.inequalities) {
        int first = -1;
        for (std::size_t j = 0; j < polyhedron_.dimension; ++j) {
            if (!row[polyhedron_.first_variable + j])
                continue;
            if (first < 0)
                first = j;
            else if (group[j] != group[first])
                std::ranges::replace(group, int(group[j]), int(group[first]));
        }
        owner.push_back(first);
    }
    std::vector<Factor> result;
    for (std::size_t root = 0; root < polyhedron_.dimension; ++root) {
        if (group[root] != int(root))
            continue;
        Factor& factor = result.emplace_back();
        for (std::size_t j = 0; j < polyhedron_.dimension; ++j)
            if (group[j] == int(root))
                factor.variables.push_back(j);
        factor.first_variable = polyhedron_.first_variable;
        factor.dimension = factor.variables.size();
        for (std::size_t i = 0; i < owner.size(); ++i) {
            if (group[owner[i]] != int(root))
                continue;
            const Row& row = polyhedron_.inequalities[i];
            Row& own = factor.inequalities.emplace_back(row.begin(), row.begin() + polyhedron_.first_variable);
            factor.parametric |= !is_zero(tail(own, 1));
            for (int j : factor.variables)
                own.push_back(row[polyhedron_.first_variable + j]);
        }
        if (factor.parametric)
            continue;
        for (Row& row : factor.inequalities)
            row.erase(row.begin() + 1, row.begin() + factor.first_variable);
        factor.first_variable = 1;
    }
    return result;
}

// a x + e >= 0 and f - b x >= 0 leave floor(e / a) + floor(f / b) + 1 values,
// which is never negative if b e + a f >= 0.
void Reduction::take_interval(const Factor& factor, Reduced& result) {
    assert(factor.dimension == 1 && factor.inequalities.size() == 2);
    Row length{1};
    Row room{0};
    for (int side : {0, 1}) {
        Row bound = factor.inequalities[side];
        Int step = abs(bound.back());
        bound.pop_back();
        add_multiple(room, abs(factor.inequalities[1 - side].back()), bound);
        add_multiple(length, 1, atoms_.floor(std::move(bound), step).dense());
    }
    trim(length);
    result.context.inequalities.push_back(std::move(room));
    if (length.size() == 1)
        result.multiplier *= length[0];
    else
        result.lengths.push_back(std::move(length));
}

// Applies the rules, the cheapest first, until none does anything. False when the polyhedron is found to be empty.
bool Reduction::simplify() {
    for (;;) {
        eliminate_equalities();
        if (!normalise(polyhedron_))
            return false;
        if (std::ranges::any_of(polyhedron_.equalities, [&](const Row& row) { return has_variables(row); }))
            continue;
        if (round_thin_slab() || drop_determined_variable())
            continue;
        if (polyhedron_.dimension == 0)
            return true;
        const std::size_t before = polyhedron_.inequalities.size();
        const std::vector<int> floors =
            atoms_.floors_in({&polyhedron_.equalities, &polyhedron_.inequalities}, polyhedron_.first_variable);
        if (floors.empty() && peels_away(polyhedron_))
            return true;
        const Pruned outcome = prune(polyhedron_, atoms_.definitions(floors), false);
        if (outcome == Pruned::empty)
            return false;
        if (outcome == Pruned::done && (polyhedron_.inequalities.size() == before || !drop_determined_variable()))
            return true;
    }
}

std::optional<Reduced> Reduction::run() {
    assert(polyhedron_.first_variable <= atoms_.width());
    each_row([&](Row& row) {
        assert(is_zero(tail(row, width())));
        row.resize(width());
    });
    if (!simplify())
        return std::nullopt;
    Reduced result;
    result.multiplier = multiplier_;
    result.context.equalities = std::exchange(polyhedron_.equalities, {});
    for (Row& row : polyhedron_.inequalities)
        if (!has_variables(row))
            result.context.inequalities.push_back(std::exchange(row, {}));
    std::erase(polyhedron_.inequalities, Row());
    result.context.resize(polyhedron_.first_variable);
    const bool weighted = std::ranges::any_of(tracked_, [&](const Row& form) { return has_variables(form); });
    for (Factor& factor : factors()) {
        if (!has_bounds(factor))
            result.bounded = false;
        else if (!weighted && factor.inequalities.size() == 2)
            take_interval(factor, result);
        else
            result.factors.push_back(std::move(factor));
    }
    if (!result.multiplier || !tidy(atoms_, result.context))
        return std::nullopt;
    result.rest = std::move(polyhedron_);
    result.tracked = std::move(tracked_);
    return result;
}

}  // namespace

std::optional<Reduced> reduce(Atoms& atoms, Polyhedron polyhedron, Rows tracked) {
    return Reduction(atoms, std::move(polyhedron), std::move(tracked)).run();
}

}  // namespace barvinok
