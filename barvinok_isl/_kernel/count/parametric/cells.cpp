#include "parametric/cells.hpp"

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// q + r >= 0 with q = floor(e / g) is e + g r >= 0, and r - q >= 0 is g r + g - 1 - e >= 0.
bool unfloor(const Atoms& atoms, Row& row) {
    trim(row);
    if (row.size() <= atoms.first_floor() || abs(row.back()) != 1) return false;
    const auto& [numerator, divisor] = atoms[row.size() - 1];
    Int sign = row.back();
    row.pop_back();
    row = combined(divisor, std::move(row), sign, numerator);
    if (sign < 0) row[0] += divisor - 1;
    return true;
}

bool unfloor(const Atoms& atoms, Cell& cell) {
    bool changed = false;
    for (Row& row : cell.inequalities) changed |= unfloor(atoms, row);
    for (Row& row : cell.equalities) {
        Row other = negated(row);
        if (!unfloor(atoms, row)) continue;
        unfloor(atoms, other);
        cell.inequalities.push_back(std::exchange(row, {})), cell.inequalities.push_back(std::move(other));
        changed = true;
    }
    std::erase(cell.equalities, Row());
    return changed;
}

// All parameter values, with the floors of these rows defined.
Tableau universe(const Atoms& atoms, const Rows& rows) {
    Tableau tableau(widest(rows) - 1);
    tableau.add_all(atoms.definitions(atoms.floors_in({&rows})));
    return tableau;
}

Tableau universe(const Atoms& atoms, const std::vector<Cell>& cells) {
    Cell all;
    for (const Cell& cell : cells) all.include(cell);
    return universe(atoms, all.as_inequalities());
}

Row relaxed(Row row) { return row[0] += 1, row; }

bool may_be_occupied(const Tableau& region) {
    int nodes = 6;
    return region.may_hold_integer_point(nodes);
}

struct Shape {
    Rows rows;
    Tableau region;
    bool feasible;
    Shape(const Tableau& whole, const Cell& cell)
        : rows(cell.as_inequalities()), region(whole), feasible(region.add_all(rows)) {}
};

// The envelope keeps each row that holds on the other cell too, perhaps one step further out. It is the union
// when none of its points breaks a row of both cells.
std::optional<Cell> join(const Atoms& atoms, const Tableau& whole, Shape& a, Shape& b) {
    if (!a.feasible || !b.feasible) return std::nullopt;
    Cell envelope;
    Rows broken[2];
    for (auto [own, other, side] : {std::tuple(&a, &b, 0), std::tuple(&b, &a, 1)}) {
        for (const Row& row : own->rows) {
            if (other->region.implies(row, true)) {
                envelope.inequalities.push_back(row);
                continue;
            }
            if (!other->region.reaches(row, -1)) return std::nullopt;
            broken[side].push_back(complement(row));
            if (other->region.implies(relaxed(row), true)) envelope.inequalities.push_back(relaxed(row));
        }
    }
    Tableau hull = whole;
    if (!hull.add_all(envelope.inequalities)) return std::nullopt;
    for (const Row& off_a : broken[0]) {
        Tableau outside = hull;
        if (!outside.add(off_a)) continue;
        for (const Row& off_b : broken[1])
            if (Tableau neither = outside; neither.add(off_b) && may_be_occupied(neither)) return std::nullopt;
    }
    if (!tidy(atoms, envelope)) return std::nullopt;
    return envelope;
}

// The form that floor(e / g) equals on a region where `rest`, which is e modulo g, stays between two multiples of g.
std::optional<Row> floor_as_form(Tableau& region, const Row& numerator, const Int& divisor, Row rest) {
    rest.resize(std::max(rest.size(), numerator.size()));
    Row form = combined(1, numerator, -1, rest);
    rest[0] += std::exchange(form[0], 0);
    for (Int& entry : form) {
        if (floor_mod(entry, divisor)) return std::nullopt;
        entry = exact_div(entry, divisor);
    }
    std::optional<Ratio> highest = region.maximum(rest);
    if (!highest) return std::nullopt;
    form[0] = floor_div(highest->floor(), divisor);
    rest[0] -= form[0] * divisor;
    if (!region.implies(rest, true)) return std::nullopt;
    return form;
}

std::optional<Row> floor_as_form(const Atoms& atoms, const Cell& cell, Tableau& region, int column) {
    auto [numerator, divisor] = atoms[column];
    for (const Row& row : cell.equalities)
        if (row.size() <= numerator.size() && row.back() == 1) add_multiple(numerator, -numerator[row.size() - 1], row);
    Row centred = numerator;
    for (Int& entry : centred) entry -= round_div(entry, divisor) * divisor;
    if (auto form = floor_as_form(region, numerator, divisor, centred)) return form;
    for (const Rows* rows : {&cell.equalities, &cell.inequalities}) {
        for (const Row& row : *rows) {
            if (row.size() > std::size_t(column)) continue;
            if (auto form = floor_as_form(region, numerator, divisor, row)) return form;
            if (auto form = floor_as_form(region, numerator, divisor, negated(row))) return form;
        }
    }
    return std::nullopt;
}

}  // namespace

bool tidy(const Atoms& atoms, Cell& cell) {
    for (Pruned outcome = Pruned::new_equalities; outcome != Pruned::done;) {
        do {
            if (!normalise(cell)) return false;
        } while (unfloor(atoms, cell));
        outcome = prune(cell, atoms.definitions(atoms.floors_in({&cell.equalities, &cell.inequalities})), true);
        if (outcome == Pruned::empty) return false;
    }
    std::ranges::for_each(cell.equalities, trim), std::ranges::for_each(cell.inequalities, trim);
    std::ranges::sort(cell.inequalities);
    return true;
}

Partition overlay(const Atoms& atoms, const std::vector<Cell>& cells) {
    struct Part {
        Tableau region;
        Cell cell;
        std::vector<int> covering;
        std::size_t next;
    };
    std::vector<Rows> borders;
    for (const Cell& cell : cells) borders.push_back(cell.as_inequalities());
    const Tableau whole = universe(atoms, cells);
    Partition result;
    Tableau trial;
    auto meets = [&](const Tableau& region, std::size_t i) {
        Watch::spend(region.rows() * region.variables() + 10);
        return (trial = region).add_all(borders[i]) && may_be_occupied(trial);
    };
    // Each cell yields the parts that no earlier cell covers; only the cells that it meets can cut it.
    for (std::size_t first = 0; first < cells.size(); ++first) {
        if (!meets(whole, first)) continue;
        std::vector<Part> open{{trial, cells[first], {int(first)}, 0}};
        std::vector<std::size_t> cutters;
        for (std::size_t i = 0; i < cells.size(); ++i)
            if (i != first && meets(open[0].region, i)) cutters.push_back(i);
        while (!open.empty()) {
            Part part = std::move(open.back());
            open.pop_back();
            bool taken = false;
            while (!taken && part.next < cutters.size()) {
                std::size_t i = cutters[part.next++];
                if (!meets(part.region, i)) continue;
                for (const Row& row : borders[i]) {
                    if (part.region.implies(row, true)) continue;
                    Part outside = part;
                    outside.cell.inequalities.push_back(complement(row));
                    if (outside.region.add(complement(row))) open.push_back(std::move(outside));
                    part.region.add(row), part.cell.inequalities.push_back(row);
                }
                part.covering.push_back(i), taken = i < first;
            }
            if (!taken && tidy(atoms, part.cell)) result.emplace_back(std::move(part.cell), std::move(part.covering));
        }
    }
    return result;
}

std::optional<Cell> join(const Atoms& atoms, const Cell& a, const Cell& b) {
    Tableau whole = universe(atoms, {a, b});
    Shape first(whole, a), second(whole, b);
    return join(atoms, whole, first, second);
}

std::vector<Cell> coalesce(const Atoms& atoms, std::vector<Cell> cells) {
    const Tableau whole = universe(atoms, cells);
    std::vector<Cell> kept;
    std::vector<Shape> shapes;
    for (Cell& cell : cells) {
        Shape shape(whole, cell);
        for (std::size_t i = kept.size(); i-- > 0;) {
            Watch::spend(50);
            std::optional<Cell> both = join(atoms, whole, shapes[i], shape);
            if (!both) continue;
            shape = Shape(whole, cell = std::move(*both));
            kept.erase(kept.begin() + i), shapes.erase(shapes.begin() + i);
            i = kept.size();
        }
        kept.push_back(std::move(cell)), shapes.push_back(std::move(shape));
    }
    return kept;
}

std::vector<std::vector<int>> neighbours(const Atoms& atoms, const std::vector<Cell>& cells,
                                         const std::vector<int>& thin) {
    const Tableau whole = universe(atoms, cells);
    std::vector<Rows> widened;
    for (const Cell& cell : cells)
        for (Row& row : widened.emplace_back(cell.as_inequalities())) row[0] += 1;
    std::vector<std::vector<int>> result;
    for (int number : thin) {
        Shape shape(whole, cells.at(number));
        std::vector<int>& near = result.emplace_back();
        Row sample{shape.region.denominator()};
        for (int i = 0; i < whole.variables(); ++i) sample.push_back(shape.region[i][0]);
        for (std::size_t i = 0; i < cells.size() && shape.feasible; ++i) {
            Watch::spend(20);
            if (int(i) != number &&
                std::ranges::all_of(widened[i], [&](const Row& row) { return dot(row, sample) >= 0; }) &&
                std::ranges::all_of(widened[i], [&](const Row& row) { return shape.region.implies(row, true); }))
                near.push_back(i);
        }
    }
    return result;
}

std::vector<Relation> relations(const Atoms& atoms, const Cell& cell, const std::vector<int>& columns) {
    std::map<int, Relation> found;
    for (const Row& row : cell.equalities)
        found[row.size() - 1] = {int(row.size() - 1), negated(Row(row.begin(), row.end() - 1)), row.back()};
    if (!columns.empty()) {
        Rows rows = cell.as_inequalities(), all = rows;
        for (int column : columns) all.push_back(atoms[column].numerator);
        Tableau region = universe(atoms, all);
        bool feasible = region.add_all(rows);
        for (int column : columns)
            if (feasible && !found.contains(column))
                if (auto form = floor_as_form(atoms, cell, region, column))
                    found[column] = {column, std::move(*form), 1};
    }
    std::vector<Relation> result;
    for (auto& [column, relation] : found) {
        for (const Relation& earlier : result) {
            if (std::size_t(earlier.column) >= relation.form.size() || !relation.form[earlier.column]) continue;
            Int factor = std::exchange(relation.form[earlier.column], 0);
            relation.form = combined(earlier.divisor, std::move(relation.form), factor, earlier.form);
            relation.divisor *= earlier.divisor;
        }
        trim(relation.form);
        result.push_back(std::move(relation));
    }
    return result;
}

}  // namespace barvinok
