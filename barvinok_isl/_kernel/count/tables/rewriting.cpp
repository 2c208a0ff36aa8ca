#include "tables/rewriting.hpp"

#include "linear/lattice.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// A table has an axis for each dense equality, so more than these are beyond it however short they are.
constexpr std::size_t MOST_EQUALITIES_TO_SHORTEN = 8;

// Cancels two thirds of `equality` in `row`, if one multiple does. Boyer and Moore's majority vote finds it.
bool cancel(Row& row, const Row& equality, const std::vector<int>& columns) {
    auto agree = [&](int i, int j) { return row[i] * equality[j] == row[j] * equality[i]; };
    int leader = 0;
    int votes = 0;
    for (int j : columns) {
        if (votes == 0)
            leader = j;
        votes += agree(leader, j) ? 1 : -1;
    }
    if (votes == 0 || !row[leader])
        return false;
    const std::size_t cancelled = std::ranges::count_if(columns, [&](int j) { return agree(leader, j); });
    if (3 * cancelled < 2 * columns.size())
        return false;
    row = combined(abs(equality[leader]), row, -row[leader] * equality[leader].sign(), equality);
    if (const Int common = content(row); common > 1)
        for (Int& entry : row)
            entry = exact_div(entry, common);
    return true;
}

// H, where column operations turn the coefficients E into (H 0) with H lower triangular. Nothing if E lacks full rank.
std::optional<Rows> triangular_factor(Rows rows) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const std::size_t pivot = i + 1;
        for (std::size_t j = pivot + 1; j < rows[i].size(); ++j) {
            while (rows[i][j]) {  // Euclid's algorithm on two columns
                const Int quotient = floor_div(rows[i][pivot], rows[i][j]);
                for (std::size_t k = i; k < rows.size(); ++k) {
                    rows[k][pivot] -= quotient * rows[k][j];
                    std::swap(rows[k][pivot], rows[k][j]);
                }
                Watch::spend(rows.size());
            }
        }
        if (pivot >= rows[i].size() || !rows[i][pivot])
            return std::nullopt;
    }
    return rows;
}

}  // namespace

std::vector<int> support(const Row& row) {
    std::vector<int> columns;
    for (std::size_t j = 1; j < row.size(); ++j)
        if (row[j])
            columns.push_back(j);
    return columns;
}

void make_sparse(System& system) {
    // Each step cancels more entries than it adds, so the loop ends.
    for (bool changed = true; std::exchange(changed, false);) {
        for (const Row& equality : system.equalities) {
            const std::vector<int> columns = support(equality);
            for (Rows* rows : {&system.equalities, &system.inequalities})
                for (Row& row : *rows)
                    changed |= &row != &equality && cancel(row, equality, columns);
            Watch::spend(2 * columns.size() * (system.equalities.size() + system.inequalities.size()));
        }
    }
}

bool shorten_equalities(Rows& equalities) {
    auto is_long = [](const Row& row) {
        return std::ranges::any_of(tail(row, 1), [](const Int& a) { return abs(a) > 1; });
    };
    if (equalities.size() < 2 || equalities.size() > MOST_EQUALITIES_TO_SHORTEN ||
        std::ranges::none_of(equalities, is_long))
        return true;
    const std::optional<Rows> factor = triangular_factor(equalities);
    if (!factor)
        return true;
    // The rows of H^-1 E are rows of a unimodular matrix, so they span every integer row that E spans.
    Row flat;
    for (std::size_t i = 0; i < equalities.size(); ++i) {
        for (std::size_t k = 0; k < i; ++k)
            add_multiple(equalities[i], -(*factor)[i][k + 1], equalities[k]);
        const Int& divisor = (*factor)[i][i + 1];
        if (floor_mod(equalities[i][0], divisor))
            return false;
        for (Int& entry : equalities[i])
            flat.push_back(entry = exact_div(entry, divisor));
    }
    const std::size_t width = equalities[0].size();
    reduce_basis(flat.data(), equalities.size(), width, 1);
    for (std::size_t i = 0; i < equalities.size(); ++i)
        equalities[i].assign(flat.begin() + i * width, flat.begin() + (i + 1) * width);
    return true;
}

}  // namespace barvinok
