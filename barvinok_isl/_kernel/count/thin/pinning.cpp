#include "thin/pinning.hpp"

#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"
#include "thin/directions.hpp"

namespace barvinok {
namespace {

// Pairing rows takes their number squared, and the reduction the columns cubed. Floors come in smaller systems.
constexpr std::size_t MOST_ROWS = 200;
constexpr std::size_t MOST_COLUMNS = 48;
// A thin slab with a coefficient this large brings many cones, so a linear program for each row's width is worth it.
constexpr Word LARGE_COEFFICIENT = 100;
constexpr std::size_t FEWEST_VARIABLES_TO_MEASURE = 3;  // with fewer, the cones are cheap all the same
Shortcut measured_rows("hidden equalities: every row measured", "a row's width only guides the search");
Shortcut thin_search("hidden equalities: searched", "only equalities that linear programs prove are added");

bool opposite(const Row& a, const Row& b) {
    for (std::size_t j = a.size(); j-- > 1;)
        if (a[j].sign() != -b[j].sign() || a[j] != -b[j])
            return false;
    return true;
}

// The equalities, and the pairs of opposite inequalities.
std::vector<Slab> slabs_of(const System& system) {
    std::vector<Slab> slabs;
    for (const Row& row : system.equalities)
        slabs.push_back({&row, 0});
    const Rows& rows = system.inequalities;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        for (std::size_t other = 0; other < i; ++other)
            if (opposite(rows[i], rows[other]))
                slabs.push_back({&rows[i], rows[i][0] + rows[other][0]});
        Watch::spend(i);
    }
    return slabs;
}

// Whether a unit step of some variable crosses the slab, as that of a floor does.
bool is_thin(const Slab& slab) {
    auto crosses = [&](const Int& entry) { return abs(entry) > std::max<Int>(slab.width, 1); };
    return std::ranges::any_of(tail(*slab.row, 1), crosses);
}

// Only a slab that shares a variable with another can hide anything.
bool worth_searching(const std::vector<Slab>& slabs) {
    auto overlap = [](const Slab& a, const Slab& b) {
        for (std::size_t j = 1; j < a.row->size(); ++j)
            if ((*a.row)[j] && (*b.row)[j])
                return true;
        return false;
    };
    for (const Slab& thin : slabs)
        if (thin.width && is_thin(thin))
            for (const Slab& other : slabs)
                if (&other != &thin && other.width && overlap(thin, other))
                    return true;
    return false;
}

bool worth_measuring(const std::vector<Slab>& slabs, std::size_t dimension) {
    auto large = [](const Int& entry) { return abs(entry) >= LARGE_COEFFICIENT; };
    auto costly = [&](const Slab& slab) {
        return slab.width && is_thin(slab) && std::ranges::any_of(tail(*slab.row, 1), large);
    };
    return dimension >= FEWEST_VARIABLES_TO_MEASURE && std::ranges::any_of(slabs, costly);
}

// A row that the others bound from above makes a slab too.
void add_bounded_rows(const Rows& rows, Tableau& tableau, std::vector<Slab>& slabs) {
    const std::vector<Slab> paired = slabs;
    for (const Row& row : rows) {
        if (std::ranges::any_of(paired, [&](const Slab& slab) { return slab.row == &row || opposite(*slab.row, row); }))
            continue;
        if (const std::optional<Ratio> most = tableau.maximum(row))
            slabs.push_back({&row, most->floor()});
    }
}

// Whether the form follows from the equalities, which are in echelon form by their last columns.
bool is_constant(Row form, const Rows& equalities) {
    for (const Row& equality : equalities) {
        std::size_t last = equality.size() - 1;
        while (!equality[last])
            --last;
        if (form[last])
            form = combined(equality[last], form, -form[last], equality);
    }
    return is_zero(tail(form, 1));
}

enum class Found { nothing, equalities, no_point };

// Precondition: the system is normalised.
Found pin_directions(Polyhedron& system) {
    std::vector<Slab> slabs = slabs_of(system);
    Tableau tableau(system.width() - 1);
    const bool measured = measured_rows.when(worth_measuring(slabs, system.dimension));
    if (measured) {
        if (!tableau.add_all(system.as_inequalities()))
            return Found::no_point;
        add_bounded_rows(system.inequalities, tableau, slabs);
    }
    Rows forms = measured || worth_searching(slabs) ? thin_directions(slabs) : Rows();
    std::erase_if(forms, [&](const Row& form) { return is_constant(form, system.equalities); });
    if (!forms.empty() && !measured && !tableau.add_all(system.as_inequalities()))
        return Found::no_point;
    Found found = Found::nothing;
    for (Row& form : forms) {
        const std::optional<Ratio> most = tableau.maximum(form);
        if (!most)
            continue;
        form[0] = -most->floor();
        Row lower = negated(form);
        if (tableau.reaches(lower, 1))
            continue;
        if (!tableau.add(form) || !tableau.add(lower))
            return Found::no_point;
        system.equalities.push_back(std::move(form));
        found = Found::equalities;
    }
    return found;
}

}  // namespace

std::optional<Polyhedron> with_hidden_equalities(const Polyhedron& polyhedron) {
    const std::size_t width = polyhedron.first_variable + polyhedron.dimension;
    const bool small = polyhedron.inequalities.size() <= MOST_ROWS && width <= MOST_COLUMNS;
    const std::vector<Slab> slabs = small ? slabs_of(polyhedron) : std::vector<Slab>();
    if (!thin_search.when(worth_searching(slabs) || worth_measuring(slabs, polyhedron.dimension)))
        return std::nullopt;
    Polyhedron result = polyhedron;
    // Each round but the last lowers the dimension.
    for (bool changed = false;; changed = true) {
        const Found found = normalise(result) ? pin_directions(result) : Found::no_point;
        if (found == Found::nothing)
            return changed ? std::optional(std::move(result)) : std::nullopt;
        if (found == Found::no_point) {
            result.equalities.clear();
            result.inequalities = {Row{-1}};
            result.resize(width);
            return result;
        }
    }
}

bool hidden_are_pinned(const Polyhedron& polyhedron, std::size_t visible) {
    std::vector<std::size_t> open;
    for (std::size_t j = visible; j < polyhedron.dimension; ++j)
        open.push_back(polyhedron.first_variable + j);
    const std::vector<Slab> slabs = open.empty() ? std::vector<Slab>() : slabs_of(polyhedron);
    for (bool changed = true; std::exchange(changed, false);) {
        for (const Slab& slab : slabs) {
            auto in_slab = [&](std::size_t column) { return bool((*slab.row)[column]); };
            if (std::ranges::count_if(open, in_slab) != 1)
                continue;
            const auto column = std::ranges::find_if(open, in_slab);
            if (abs((*slab.row)[*column]) <= slab.width)
                continue;
            open.erase(column);
            changed = true;
        }
    }
    return open.empty();
}

}  // namespace barvinok
