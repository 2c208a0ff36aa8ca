#include "tables/boxed.hpp"

#include <cassert>
#include <map>

#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"
#include "tables/rewriting.hpp"

namespace barvinok {
namespace {

// Finite bounds can creep inwards for ever, and the first sweeps bring most of the gain.
constexpr int TIGHTENING_SWEEPS = 3;

Shortcut too_long("tables: refused, a sum passes words", "another route takes the polytope");

// Bounds each variable of row >= 0 by the others' bounds. Returns whether a variable got its first bound on a side.
bool propagate_row(const Row& row, const std::vector<int>& columns, std::vector<Bounds>& bounds) {
    auto best = [&](int j) -> const std::optional<Int>& { return row[j] > 0 ? bounds[j].high : bounds[j].low; };
    Int most = row[0];
    int open = 0;
    for (int j : columns) {
        if (best(j))
            most += row[j] * *best(j);
        else
            ++open;
    }
    bool first = false;
    for (int j : columns) {
        if (open > (best(j) ? 0 : 1))
            continue;
        const Int others = best(j) ? most - row[j] * *best(j) : most;
        const Int reach = floor_div(others, abs(row[j]));
        std::optional<Int>& bound = row[j] > 0 ? bounds[j].low : bounds[j].high;
        first |= !bound;
        if (row[j] > 0)
            bound = bound ? std::max(*bound, -reach) : -reach;
        else
            bound = bound ? std::min(*bound, reach) : reach;
    }
    return first;
}

void propagate(const Rows& rows, std::vector<Bounds>& bounds) {
    std::vector<std::vector<int>> supports;
    for (const Row& row : rows)
        supports.push_back(support(row));
    for (int sweep = 0, left = TIGHTENING_SWEEPS; left > 0; ++sweep, --left) {
        for (std::size_t n = 0; n < rows.size(); ++n) {
            const std::size_t i = sweep % 2 ? rows.size() - 1 - n : n;  // so that a chain passes in one sweep
            if (propagate_row(rows[i], supports[i], bounds))
                left = TIGHTENING_SWEEPS;
            Watch::spend(4 * supports[i].size());
        }
    }
}

enum class Extent { empty, bounded, unbounded };

Extent find_bounds(const Rows& rows, std::vector<Bounds>& bounds) {
    propagate(rows, bounds);
    std::optional<Tableau> polytope;
    for (std::size_t j = 1; j < bounds.size(); ++j) {
        for (int direction : {-1, 1}) {
            std::optional<Int>& bound = direction > 0 ? bounds[j].high : bounds[j].low;
            if (bound)
                continue;
            if (!polytope && !polytope.emplace(bounds.size() - 1).add_all(rows))
                return Extent::empty;
            Row axis(bounds.size());
            axis[j] = direction;
            const std::optional<Ratio> farthest = polytope->maximum(axis);
            if (!farthest)
                return Extent::unbounded;
            bound = farthest->floor() * direction;
        }
        if (*bounds[j].low > *bounds[j].high)
            return Extent::empty;
    }
    return Extent::bounded;
}

// Moves the box to the origin, and joins the rows of one direction. False if words do not suffice.
bool add_sums(Rows rows, const std::vector<Bounds>& bounds, const std::vector<int>& variables, BoxedSystem& result) {
    std::map<LinearSum, Span> by_direction;
    for (Row& row : rows) {
        Int least;
        Int most;
        for (int j : support(row)) {
            row[0] += row[j] * *bounds[j].low;
            if (variables[j] < 0)
                row[j] = 0;
            else
                (row[j] > 0 ? most : least) += row[j] * result.sizes[variables[j]];
        }
        result.empty |= row[0] + most < 0;
        if (result.empty || row[0] + least >= 0)
            continue;
        if (too_long.when((most - least).bit_length() > BoxedSystem::SUM_BITS))
            return false;
        tighten(row);
        LinearSum terms;
        for (int j : support(row))
            terms.push_back({variables[j], row[j].word()});
        Span allowed{-row[0].word(), result.reach(terms).high};
        if (terms[0].coefficient < 0) {
            for (Monomial& term : terms)
                term.coefficient = -term.coefficient;
            allowed = allowed.divided(-1);
        }
        Span& joined = by_direction.try_emplace(std::move(terms), allowed).first->second;
        joined = joined & allowed;
        result.empty |= joined.empty();
    }
    for (auto& [terms, allowed] : by_direction)
        result.sums.push_back({terms, allowed});
    return true;
}

}  // namespace

Span BoxedSystem::reach(const LinearSum& terms) const {
    Span total;
    for (Monomial term : terms)
        total = total + reach(term);
    return total;
}

std::vector<std::vector<int>> BoxedSystem::sums_of_variables() const {
    std::vector<std::vector<int>> found(sizes.size());
    for (std::size_t i = 0; i < sums.size(); ++i)
        for (Monomial term : sums[i].terms)
            found[term.variable].push_back(i);
    return found;
}

std::vector<Bounds> propagated_bounds(const System& system) {
    std::vector<Bounds> bounds(system.width());
    propagate(system.as_inequalities(), bounds);
    return bounds;
}

std::optional<BoxedSystem> boxed(System system, std::size_t dimension) {
    assert(system.width() <= dimension + 1);
    system.resize(dimension + 1);
    make_sparse(system);
    const BoxedSystem nothing{{}, {}, true};
    if (!shorten_equalities(system.equalities))
        return nothing;
    Rows rows = system.as_inequalities();
    std::vector<Bounds> bounds(dimension + 1);
    const Extent extent = find_bounds(rows, bounds);
    if (extent == Extent::unbounded)
        return std::nullopt;
    if (extent == Extent::empty)
        return nothing;
    BoxedSystem result;
    std::vector<int> variables(dimension + 1, -1);  // by column; one with a single value is left out
    for (std::size_t j = 1; j <= dimension; ++j) {
        const Int size = *bounds[j].high - *bounds[j].low;
        if (size.bit_length() > BoxedSystem::SUM_BITS)
            return std::nullopt;
        if (!size)
            continue;
        variables[j] = result.sizes.size();
        result.sizes.push_back(size.word());
    }
    if (!add_sums(std::move(rows), bounds, variables, result))
        return std::nullopt;
    return result.empty ? nothing : result;
}

}  // namespace barvinok
