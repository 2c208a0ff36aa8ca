// Joins cells whose union is a cell, by the envelope test of Bemporad, Fukuda and Torrisi (2001), made for integers.
#include "parametric/cells.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

Row relaxed(Row row) {
    row[0] += 1;
    return row;
}

// A cell, with the tableau that answers questions about it.
struct SolvedCell {
    Rows rows;
    Tableau region;
    bool feasible;
    SolvedCell(const Tableau& whole, const Cell& cell)
        : rows(cell.as_inequalities()), region(whole), feasible(region.add_all(rows)) {}
};

// The envelope keeps each row that holds on the other cell too, perhaps one step further out. It is the union
// when none of its points breaks a row of both cells.
std::optional<Cell> join(const Atoms& atoms, const Tableau& whole, SolvedCell& a, SolvedCell& b) {
    if (!a.feasible || !b.feasible)
        return std::nullopt;
    Cell envelope;
    Rows broken[2];
    for (auto [own, other, side] : {std::tuple(&a, &b, 0), std::tuple(&b, &a, 1)}) {
        for (const Row& row : own->rows) {
            if (other->region.implies(row, true)) {
                envelope.inequalities.push_back(row);
                continue;
            }
            if (!other->region.reaches(row, -1))
                return std::nullopt;
            broken[side].push_back(complement(row));
            if (other->region.implies(relaxed(row), true))
                envelope.inequalities.push_back(relaxed(row));
        }
    }
    Tableau hull = whole;
    if (!hull.add_all(envelope.inequalities))
        return std::nullopt;
    for (const Row& off_a : broken[0]) {
        Tableau outside = hull;
        if (!outside.add(off_a))
            continue;
        for (const Row& off_b : broken[1])
            if (Tableau neither = outside; neither.add(off_b) && may_be_occupied(neither))
                return std::nullopt;
    }
    if (!tidy(atoms, envelope))
        return std::nullopt;
    return envelope;
}

}  // namespace

std::optional<Cell> join(const Atoms& atoms, const Cell& a, const Cell& b) {
    Tableau whole = universe(atoms, {a, b});
    SolvedCell first(whole, a);
    SolvedCell second(whole, b);
    return join(atoms, whole, first, second);
}

std::vector<Cell> coalesce(const Atoms& atoms, std::vector<Cell> cells) {
    const Tableau whole = universe(atoms, cells);
    std::vector<Cell> kept;
    std::vector<SolvedCell> solved_cells;
    for (Cell& cell : cells) {
        SolvedCell solved(whole, cell);
        for (std::size_t i = kept.size(); i-- > 0;) {
            Watch::spend(50);
            std::optional<Cell> both = join(atoms, whole, solved_cells[i], solved);
            if (!both)
                continue;
            cell = std::move(*both);
            solved = SolvedCell(whole, cell);
            kept.erase(kept.begin() + i);
            solved_cells.erase(solved_cells.begin() + i);
            i = kept.size();
        }
        kept.push_back(std::move(cell));
        solved_cells.push_back(std::move(solved));
    }
    return kept;
}

std::vector<std::vector<int>> neighbours(const Atoms& atoms, const std::vector<Cell>& cells,
                                         const std::vector<int>& thin) {
    const Tableau whole = universe(atoms, cells);
    std::vector<Rows> widened;
    for (const Cell& cell : cells)
        for (Row& row : widened.emplace_back(cell.as_inequalities()))
            row[0] += 1;
    std::vector<std::vector<int>> result;
    for (int number : thin) {
        SolvedCell solved(whole, cells.at(number));
        std::vector<int>& near = result.emplace_back();
        const Row sample = solved.region.point(whole.variables() + 1);
        for (std::size_t i = 0; i < cells.size() && solved.feasible; ++i) {
            Watch::spend(20);
            if (int(i) != number &&
                std::ranges::all_of(widened[i], [&](const Row& row) { return dot(row, sample) >= 0; }) &&
                std::ranges::all_of(widened[i], [&](const Row& row) { return solved.region.implies(row, true); }))
                near.push_back(i);
        }
    }
    return result;
}

}  // namespace barvinok
