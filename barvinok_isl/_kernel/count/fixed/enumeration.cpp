#include "fixed/enumeration.hpp"

#include <bitset>
#include <cassert>
#include <map>
#include <stdexcept>

#include "linear/lattice.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// A projection that would pair more rows than this costs more than a Slice.
constexpr std::size_t MOST_PAIRS = 200;
Shortcut by_slices("enumeration: slices in place of projections",
                   "a proposed combination is derived again in integers");

// The rows' weights are whole numbers from this on, which balances their ranges to within an eighth.
constexpr int LEAST_WEIGHT = 8;
Shortcut sampled_ranges("enumeration: ranges from a sample of rows",
                        "any positive weights give a basis of the lattice");

// A double holds a coordinate of this many bits with room for a Slice's errors.
constexpr int MOST_SIZE_BITS = 39;
// The difference of two values of this many bits still fits a word.
constexpr int MOST_VALUE_BITS = 61;
Shortcut lifted_in_words("enumeration: in words", "every row's value has at most 61 bits all over the box");

// Rows that share a number modulo this count as one source, which only keeps a few more combinations.
constexpr std::size_t SOURCE_BITS = 256;

Tableau tableau_of(const Rows& rows) {
    Tableau polytope(rows[0].size() - 1);
    if (!polytope.add_all(rows))
        throw std::invalid_argument("the polytope is empty");
    return polytope;
}

Int highest(Tableau& polytope, const Row& form) {
    std::optional<Ratio> value = polytope.maximum(form);
    if (!value)
        throw std::invalid_argument("the polyhedron is not bounded");
    return value->floor();
}

// About how many values each row's slack takes. Of many rows, a random few find the vertices that measure them all.
Row reaches(Tableau& polytope, const Rows& rows) {
    Row reach(rows.size(), 1);
    const bool all = !sampled_ranges.when(rows.size() > polytope.few_rows());
    for (std::size_t n = 0; n < std::min(rows.size(), polytope.few_rows()); ++n) {
        const std::size_t i = all ? n : scramble(n) % rows.size();
        reach[i] = highest(polytope, rows[i]) + 1;
        for (int row = polytope.variables(); !all && row < polytope.rows(); ++row) {
            Int& own = reach[polytope.row_label(row)];
            own = std::max(own, floor_div(polytope[row][0], polytope.denominator()) + 1);
        }
    }
    return reach;
}

// Changes the basis so that the polytope is narrowest along the first coordinate and widest along the last.
void fit_basis(Rows& rows, const Row& weights) {
    const std::size_t m = rows.size();
    const std::size_t d = rows[0].size() - 1;
    Row columns(d * m);
    for (std::size_t i = 0; i < m; ++i)
        for (std::size_t j = 0; j < d; ++j)
            columns[j * m + i] = rows[i][j + 1] * weights[i];
    reduce_basis_deeply(columns.data(), d, m);
    for (std::size_t i = 0; i < m; ++i)
        for (std::size_t j = 0; j < d; ++j)
            rows[i][d - j] = exact_div(columns[j * m + i], weights[i]);
}

// A form of the old coordinates in the new ones. The tableau has each old coordinate in terms of d slacks,
// and `rows` have the slacks in terms of the new coordinates.
Row in_new_coordinates(const Row& form, const Tableau& old, const Rows& rows) {
    Row by_slacks{form[0] * old.denominator()};
    for (int j = 0; j < old.variables(); ++j)
        add_multiple(by_slacks, form[j + 1], old[j]);
    Row result{by_slacks[0]};
    for (int column = 1; column <= old.variables(); ++column)
        add_multiple(result, by_slacks[column], rows[old.column_label(column)]);
    for (Int& entry : result)
        entry = exact_div(entry, old.denominator());
    return result;
}

struct Combination {
    Row row;
    std::bitset<SOURCE_BITS> sources;  // the original rows that it combines
};

// The rows without coordinate k that follow from its lower and upper bounds, and cut the box of these sizes.
// `eliminated` coordinates have gone before. Nothing if one of those rows is false.
std::optional<std::vector<Combination>> eliminate(const std::vector<Combination>& lower,
                                                  const std::vector<Combination>& upper, int k, int eliminated,
                                                  const Row& sizes) {
    std::map<Row, Combination> tightest;  // by direction
    for (const Combination& low : lower) {
        Watch::spend(upper.size() * 4 * k);
        for (const Combination& high : upper) {
            // Chernikov: after n eliminations, a row that combines more than n + 1 originals is redundant.
            const auto sources = low.sources | high.sources;
            if (int(sources.count()) > eliminated + 2)
                continue;
            Row row = combined(-high.row[k], low.row, low.row[k], high.row);
            row.resize(k);
            Int least = row[0];
            for (int j = 1; j < k; ++j)
                least += std::min<Int>(0, row[j] * sizes[j]);
            if (least >= 0)
                continue;
            if (!tighten(row))
                return std::nullopt;
            auto [place, fresh] = tightest.try_emplace(Row(row.begin() + 1, row.end()), Combination{row, sources});
            if (!fresh && row[0] < place->second.row[0])
                place->second = {std::move(row), sources};
        }
    }
    std::vector<Combination> result;
    for (auto& [direction, each] : tightest)
        result.push_back(std::move(each));
    return result;
}

}  // namespace

Enumeration::Enumeration(Rows rows, Rows forms) : d_(rows[0].size() - 1), sizes_(d_ + 1), levels_(d_ + 1) {
    assert(d_ >= 1 && std::ranges::all_of(rows, [&](const Row& row) { return int(row.size()) == d_ + 1; }));
    Tableau polytope = tableau_of(rows);
    if (!polytope.pointed())
        throw std::invalid_argument("the polyhedron is not bounded");
    Row weights = reaches(polytope, rows);
    const Int longest = std::ranges::max(weights) * LEAST_WEIGHT;
    for (Int& weight : weights)
        weight = floor_div(longest, weight);
    fit_basis(rows, weights);
    move_to_origin(rows, tableau_of(rows));
    for (const Row& form : forms)
        forms_.push_back(in_new_coordinates(form, polytope, rows));
    if (empty_)
        return;
    project(rows);
    if (by_slices.when(guided_)) {
        balanced_ = rows;
        for (std::size_t i = 0; i < rows.size(); ++i)
            scale(balanced_[i], weights[i]);
        whole_ = Slice(tableau_of(balanced_), longest, guided_);
    }
    auto fits = [&](const Rows& some) { return std::ranges::all_of(some, [&](auto& row) { return fits_words(row); }); };
    words_ = lifted_in_words.when(words_ && fits(balanced_) && std::ranges::all_of(levels_, fits));
}

// Shifts each coordinate so that it starts at 0, and notes its size.
void Enumeration::move_to_origin(Rows& rows, Tableau polytope) {
    for (int k = 1; k <= d_; ++k) {
        Row axis(k + 1);
        axis[k] = 1;
        Int lowest = -highest(polytope, negated(axis));
        sizes_[k] = highest(polytope, axis) - lowest;
        empty_ |= sizes_[k] < 0;
        words_ &= sizes_[k].bit_length() <= MOST_SIZE_BITS;
        for (Row& row : rows)
            row[0] += row[k] * lowest;
    }
}

bool Enumeration::fits_words(const Row& row) const {
    Int largest = abs(row[0]);
    for (std::size_t j = 1; j < row.size(); ++j)
        largest += abs(row[j]) * (sizes_[j] + 1);
    return largest.bit_length() <= MOST_VALUE_BITS;
}

void Enumeration::project(const Rows& rows) {
    std::vector<Combination> current;
    for (std::size_t i = 0; i < rows.size(); ++i)
        current.push_back({rows[i], std::bitset<SOURCE_BITS>().set(i % SOURCE_BITS)});
    for (int k = d_; k >= 1; --k) {
        std::vector<Combination> next;
        std::vector<Combination> lower;
        std::vector<Combination> upper;
        for (Combination& each : current)
            (!each.row[k] ? next : each.row[k] > 0 ? lower : upper).push_back(std::move(each));
        for (const auto* side : {&lower, &upper})
            for (const Combination& each : *side)
                levels_[k].emplace_back(each.row.begin(), each.row.begin() + k + 1);
        if (!guided_ && k > 2 && lower.size() * upper.size() > MOST_PAIRS)
            guided_ = k - 1;
        current = std::move(next);
        if (guided_ || k <= 2)
            continue;  // the first coordinate's range is its size
        auto derived = eliminate(lower, upper, k, d_ - k, sizes_);
        if (!derived) {
            empty_ = true;
            return;
        }
        std::ranges::move(*derived, std::back_inserter(current));
    }
}

}  // namespace barvinok
