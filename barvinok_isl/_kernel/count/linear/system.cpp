#include "linear/system.hpp"

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

Shortcut screened_rows("rows: shuffled and screened", "no caller relies on the order of the rows");
Shortcut untested_rows("rows: not tested for redundancy", "every counter is right for redundant rows");

// Up to here, the order of the tests costs little, and is chosen for the simplest result.
constexpr std::size_t MOST_ROWS_BY_SIZE = 39;
Shortcut nearest_first("rows: tested nearest first", "the labels of the rows are consecutive");

// Enough to refute the thin cells that floors make. Beyond that, an empty piece costs less than the search.
constexpr int BRANCHING_NODES = 12;

// Orders directions by their last entries first, so that rows over early columns come first.
std::strong_ordering compare_directions(const Row& a, const Row& b, bool negate_b = false) {
    for (std::size_t j = a.size(); j-- > 1;)
        if (auto order = negate_b ? a[j] <=> -b[j] : a[j] <=> b[j]; order != 0)
            return order;
    return std::strong_ordering::equal;
}

// Gaussian elimination without fractions, from the last column down. False if an equality has no integer solution.
bool echelon(System& system, std::size_t width) {
    Rows& rows = system.equalities;
    std::size_t done = 0;
    for (std::size_t column = width; column-- > 1 && done < rows.size();) {
        std::size_t best = rows.size();
        for (std::size_t i = done; i < rows.size(); ++i)
            if (rows[i][column] && (best == rows.size() || abs(rows[i][column]) < abs(rows[best][column])))
                best = i;
        if (best == rows.size())
            continue;
        std::swap(rows[done], rows[best]);
        Row& pivot = rows[done++];
        Int common = content(tail(pivot, 1)) * pivot[column].sign();
        if (floor_mod(pivot[0], common))
            return false;
        if (common != 1)
            for (Int& entry : pivot)
                entry = exact_div(entry, common);
        bool unit = pivot[column] == 1;
        for (std::size_t i = unit ? 0 : done; i < rows.size(); ++i)
            if (&rows[i] != &pivot && rows[i][column])
                rows[i] = combined(pivot[column], rows[i], -rows[i][column], pivot);
        for (Row& row : system.inequalities)
            if (unit && row[column])
                add_multiple(row, -row[column], pivot);
        Watch::spend(width * (rows.size() + system.inequalities.size()));
    }
    if (std::any_of(rows.begin() + done, rows.end(), [](const Row& row) { return bool(row[0]); }))
        return false;
    rows.resize(done);
    return true;
}

// Of very many rows, most are implied by a random few: test each before it joins the tableau, while that pays.
bool add_many(Tableau& tableau, Rows& rows, std::vector<int>& labels) {
    const std::size_t few = tableau.few_rows();
    const bool many = screened_rows.when(rows.size() > few);
    if (many)
        for (std::size_t i = rows.size(); i > 1; --i)
            std::swap(rows[i - 1], rows[scramble(i) % i]);
    Rows kept;
    std::size_t dropped = 0;
    for (Row& row : rows) {
        if (many && kept.size() < few + 2 * dropped && tableau.implies(row, false)) {
            ++dropped;
            continue;
        }
        labels.push_back(tableau.next_label());
        if (!tableau.add(row))
            return false;
        kept.push_back(std::move(row));
    }
    rows = std::move(kept);
    return true;
}

// Of two rows that imply each other, the one with more and larger coefficients goes.
void clear_implied_by_size(Tableau& tableau, Rows& rows, const std::vector<int>& labels) {
    std::vector<std::pair<int, int>> order;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        int size = 0;
        for (const Int& entry : tail(rows[i], 1))
            size += entry ? 2 + entry.bit_length() : 0;
        order.emplace_back(-size, i);
    }
    std::ranges::sort(order);
    for (auto [size, i] : order)
        if (tableau.drop_if_implied(labels[i], true))
            rows[i].clear();
}

// Each test starts where the last one ended, so the nearest row takes the fewest pivots.
void clear_implied_nearest_first(Tableau& tableau, Rows& rows, const std::vector<int>& labels, bool integers) {
    assert(labels.empty() || labels.back() - labels.front() + 1 == int(rows.size()));
    std::vector<bool> untested(tableau.next_label());
    for (int label : labels)
        untested[label] = true;
    for (int label = tableau.nearest(untested); label >= 0; label = tableau.nearest(untested)) {
        if (tableau.drop_if_implied(label, integers))
            rows[label - labels[0]].clear();
        untested[label] = false;
    }
}

void drop_implied(Tableau& tableau, Rows& rows, const std::vector<int>& labels, bool integers) {
    if (nearest_first.when(!integers || rows.size() > MOST_ROWS_BY_SIZE))
        clear_implied_nearest_first(tableau, rows, labels, integers);
    else
        clear_implied_by_size(tableau, rows, labels);
    std::erase(rows, Row());
}

// Leaves one row for each direction, tightened. False if a row without coefficients is negative.
bool tighten_all(Rows& rows) {
    for (Row& row : rows) {
        if (tighten(row))
            continue;
        if (row[0] < 0)
            return false;
        row.clear();
    }
    std::erase(rows, Row());
    drop_parallel(rows);
    return true;
}

// Turns opposite rows with no gap between them into equalities. False if a gap is negative.
bool merge_opposites(System& system) {
    Rows& rows = system.inequalities;
    std::vector<int> paired;
    for (int i = 0; i < int(rows.size()); ++i) {
        const int other = find_opposite(rows, rows[i]);
        if (other < i)
            continue;
        const Int gap = rows[i][0] + rows[other][0];
        if (gap < 0)
            return false;
        if (gap)
            continue;
        system.equalities.push_back(rows[i]);
        paired.insert(paired.end(), {i, other});
    }
    if (paired.empty())
        return true;
    for (int i : paired)
        rows[i].clear();
    std::erase(rows, Row());
    return true;
}

}  // namespace

void System::resize(std::size_t width) {
    for (Rows* rows : {&equalities, &inequalities})
        for (Row& row : *rows)
            row.resize(width);
}

void System::include(const System& other) {
    equalities.insert(equalities.end(), other.equalities.begin(), other.equalities.end());
    inequalities.insert(inequalities.end(), other.inequalities.begin(), other.inequalities.end());
}

Rows System::as_inequalities() const {
    Rows rows;
    for (const Row& row : equalities) {
        rows.push_back(row);
        rows.push_back(negated(row));
    }
    rows.insert(rows.end(), inequalities.begin(), inequalities.end());
    return rows;
}

bool System::contains(Entries point) const {
    return std::ranges::all_of(equalities, [&](const Row& row) { return !dot(row, point); }) &&
           std::ranges::all_of(inequalities, [&](const Row& row) { return dot(row, point).sign() >= 0; });
}

void drop_parallel(Rows& rows) {
    assert(std::ranges::all_of(rows, [&](const Row& row) { return row.size() == rows[0].size(); }));
    std::ranges::sort(rows, [](const Row& a, const Row& b) {
        auto order = compare_directions(a, b);
        return order == 0 ? a[0] < b[0] : order < 0;
    });
    auto repeats = std::ranges::unique(rows, [](const Row& a, const Row& b) { return compare_directions(a, b) == 0; });
    rows.erase(repeats.begin(), repeats.end());
}

int find_opposite(const Rows& rows, const Row& row) {
    auto place =
        std::ranges::partition_point(rows, [&](const Row& each) { return compare_directions(each, row, true) < 0; });
    return place != rows.end() && compare_directions(*place, row, true) == 0 ? place - rows.begin() : -1;
}

bool normalise(System& system) {
    const std::size_t width = system.width();
    system.resize(width);
    for (;;) {
        if (!echelon(system, width) || !tighten_all(system.inequalities))
            return false;
        const std::size_t known = system.equalities.size();
        if (!merge_opposites(system))
            return false;
        if (system.equalities.size() == known)
            return true;
    }
}

bool add_irredundant(Tableau& tableau, Rows& rows, bool integers) {
    std::vector<int> labels;
    if (!add_many(tableau, rows, labels))
        return false;
    drop_implied(tableau, rows, labels, integers);
    return true;
}

Pruned prune(System& system, const Rows& given, bool integers) {
    Rows& rows = system.inequalities;
    Tableau tableau(widest(given, system.width()) - 1);
    std::vector<int> labels;
    if (!tableau.add_all(given))
        return Pruned::empty;
    for (const Row& row : system.equalities)
        if (!tableau.add(row) || !tableau.add(negated(row)))
            return Pruned::empty;
    const std::size_t offered = rows.size();
    if (!add_many(tableau, rows, labels))
        return Pruned::empty;
    std::size_t known = system.equalities.size();
    for (Row& row : rows)
        if (!tableau.reaches(row, 1))
            system.equalities.push_back(std::exchange(row, {}));
    if (system.equalities.size() > known) {
        std::erase(rows, Row());
        return Pruned::new_equalities;
    }
    int nodes = BRANCHING_NODES;
    if (integers && !tableau.may_hold_integer_point(nodes))
        return Pruned::empty;
    // If none of many was implied by a random few, testing them all would take long and find little.
    const bool seem_independent = !integers && rows.size() == offered && offered >= 2 * tableau.few_rows();
    if (!untested_rows.when(seem_independent))
        drop_implied(tableau, rows, labels, integers);
    return Pruned::done;
}

}  // namespace barvinok
