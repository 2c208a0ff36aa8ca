#include "formula/piece.hpp"

namespace barvinok {
namespace {

// Whether each row of `outer` stands in `inner` too, perhaps tighter. A chamber lies in its context in this way.
bool plainly_contains(const Cell& outer, const Cell& inner) {
    auto among_equalities = [&](const Row& row) { return std::ranges::count(inner.equalities, row) > 0; };
    auto among_inequalities = [&](const Row& row) {
        return std::ranges::any_of(inner.inequalities, [&](const Row& own) {
            return own[0] <= row[0] && std::ranges::equal(tail(own, 1), tail(row, 1));
        });
    };
    return std::ranges::all_of(outer.equalities, among_equalities) &&
           std::ranges::all_of(outer.inequalities, among_inequalities);
}

std::optional<Cell> intersection(const Atoms& atoms, const Cell& one, const Cell& other) {
    if (plainly_contains(one, other))
        return other;
    if (plainly_contains(other, one))
        return one;
    Cell both = one;
    both.include(other);
    return tidy(atoms, both) ? std::optional(std::move(both)) : std::nullopt;
}

}  // namespace

std::vector<Piece> product_of(Atoms& atoms, const std::vector<Piece>& left, const std::vector<Piece>& right) {
    std::vector<Piece> products;
    for (const Piece& one : left) {
        for (const Piece& other : right) {
            if (std::optional<Cell> both = intersection(atoms, one.cell, other.cell))
                products.push_back({std::move(*both), one.value.times(other.value, atoms)});
        }
    }
    return products;
}

}  // namespace barvinok
