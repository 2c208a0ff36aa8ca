#include "parametric/cells.hpp"

#include "parametric/peeling.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// This is asked for every pair of cells, so it gets half the branching that `tidy` gives a finished cell.
constexpr int BRANCHING_NODES = 6;

// q + r >= 0 with q = floor(e / g) is e + g r >= 0, and r - q >= 0 is g r + g - 1 - e >= 0.
bool unfloor(const Atoms& atoms, Row& row) {
    trim(row);
    if (row.size() <= atoms.first_floor() || abs(row.back()) != 1)
        return false;
    const auto& [numerator, divisor] = atoms[row.size() - 1];
    Int sign = row.back();
    row.pop_back();
    row = combined(divisor, std::move(row), sign, numerator);
    if (sign < 0)
        row[0] += divisor - 1;
    return true;
}

bool unfloor(const Atoms& atoms, Cell& cell) {
    bool changed = false;
    for (Row& row : cell.inequalities)
        changed |= unfloor(atoms, row);
    for (Row& row : cell.equalities) {
        Row other = negated(row);
        if (!unfloor(atoms, row))
            continue;
        unfloor(atoms, other);
        cell.inequalities.push_back(std::exchange(row, {}));
        cell.inequalities.push_back(std::move(other));
        changed = true;
    }
    std::erase(cell.equalities, Row());
    return changed;
}

}  // namespace

Tableau universe(const Atoms& atoms, const Rows& rows) {
    Tableau tableau(widest(rows) - 1);
    tableau.add_all(atoms.definitions(atoms.floors_in({&rows})));
    return tableau;
}

Tableau universe(const Atoms& atoms, const std::vector<Cell>& cells) {
    Cell all;
    for (const Cell& cell : cells)
        all.include(cell);
    return universe(atoms, all.as_inequalities());
}

bool may_be_occupied(const Tableau& region) {
    int nodes = BRANCHING_NODES;
    return region.may_hold_integer_point(nodes);
}

bool tidy(const Atoms& atoms, Cell& cell) {
    for (Pruned outcome = Pruned::new_equalities; outcome != Pruned::done;) {
        do {
            if (!normalise(cell))
                return false;
        } while (unfloor(atoms, cell));
        const std::vector<int> floors = atoms.floors_in({&cell.equalities, &cell.inequalities});
        if (floors.empty() && peels_away(cell))
            break;
        outcome = prune(cell, atoms.definitions(floors), true);
        if (outcome == Pruned::empty)
            return false;
    }
    std::ranges::for_each(cell.equalities, trim);
    std::ranges::for_each(cell.inequalities, trim);
    std::ranges::sort(cell.inequalities);
    return true;
}

Partition overlay(const Atoms& atoms, const std::vector<Cell>& cells) {
    struct Part {
        Tableau region;
        Cell cell;
        std::vector<int> covering;
        std::size_t next;  // the first cutter that has not been tried
    };
    std::vector<Rows> borders;
    for (const Cell& cell : cells)
        borders.push_back(cell.as_inequalities());
    const Tableau whole = universe(atoms, cells);
    Partition result;
    Tableau trial;
    auto meets = [&](const Tableau& region, std::size_t i) {
        Watch::spend(region.rows() * region.variables() + 10);
        return (trial = region).add_all(borders[i]) && may_be_occupied(trial);
    };
    // Each cell yields the parts that no earlier cell covers; only the cells that it meets can cut it.
    for (std::size_t first = 0; first < cells.size(); ++first) {
        if (!meets(whole, first))
            continue;
        std::vector<Part> open{{trial, cells[first], {int(first)}, 0}};
        std::vector<std::size_t> cutters;
        for (std::size_t i = 0; i < cells.size(); ++i)
            if (i != first && meets(open[0].region, i))
                cutters.push_back(i);
        while (!open.empty()) {
            Part part = std::move(open.back());
            open.pop_back();
            bool taken = false;  // by an earlier cell
            while (!taken && part.next < cutters.size()) {
                std::size_t i = cutters[part.next++];
                if (!meets(part.region, i))
                    continue;
                for (const Row& row : borders[i]) {
                    if (part.region.implies(row, true))
                        continue;
                    Part outside = part;
                    outside.cell.inequalities.push_back(complement(row));
                    if (outside.region.add(complement(row)))
                        open.push_back(std::move(outside));
                    part.region.add(row);
                    part.cell.inequalities.push_back(row);
                }
                part.covering.push_back(i);
                taken = i < first;
            }
            if (!taken && tidy(atoms, part.cell))
                result.emplace_back(std::move(part.cell), std::move(part.covering));
        }
    }
    return result;
}

}  // namespace barvinok
