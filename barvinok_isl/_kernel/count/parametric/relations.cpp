// The atoms that are affine in earlier ones on a cell: where 8 <= N <= 15, floor(N / 8) is 1.
#include "parametric/cells.hpp"

namespace barvinok {
namespace {

// The form that floor(e / g) equals on a region where `rest`, which is e modulo g, stays between two multiples of g.
std::optional<Row> floor_as_form(Tableau& region, const Row& numerator, const Int& divisor, Row rest) {
    rest.resize(std::max(rest.size(), numerator.size()));
    Row form = combined(1, numerator, -1, rest);
    rest[0] += std::exchange(form[0], 0);
    for (Int& entry : form) {
        if (floor_mod(entry, divisor))
            return std::nullopt;
        entry = exact_div(entry, divisor);
    }
    std::optional<Ratio> highest = region.maximum(rest);
    if (!highest)
        return std::nullopt;
    form[0] = floor_div(highest->floor(), divisor);
    rest[0] -= form[0] * divisor;
    if (!region.implies(rest, true))
        return std::nullopt;
    return form;
}

// Tries for `rest` the numerator with its coefficients centred, and then each row of the cell.
std::optional<Row> floor_as_form(const Atoms& atoms, const Cell& cell, Tableau& region, int column) {
    auto [numerator, divisor] = atoms[column];
    for (const Row& row : cell.equalities)
        if (row.size() <= numerator.size() && row.back() == 1)
            add_multiple(numerator, -numerator[row.size() - 1], row);
    Row centred = numerator;
    for (Int& entry : centred)
        entry -= round_div(entry, divisor) * divisor;
    if (auto form = floor_as_form(region, numerator, divisor, centred))
        return form;
    for (const Rows* rows : {&cell.equalities, &cell.inequalities}) {
        for (const Row& row : *rows) {
            if (row.size() > std::size_t(column))
                continue;
            if (auto form = floor_as_form(region, numerator, divisor, row))
                return form;
            if (auto form = floor_as_form(region, numerator, divisor, negated(row)))
                return form;
        }
    }
    return std::nullopt;
}

}  // namespace

std::vector<Relation> relations(const Atoms& atoms, const Cell& cell, const std::vector<int>& columns) {
    std::map<int, Relation> found;
    for (const Row& row : cell.equalities)
        found[row.size() - 1] = {int(row.size() - 1), negated(Row(row.begin(), row.end() - 1)), row.back()};
    if (!columns.empty()) {
        Rows rows = cell.as_inequalities(), all = rows;
        for (int column : columns)
            all.push_back(atoms[column].numerator);
        Tableau region = universe(atoms, all);
        bool feasible = region.add_all(rows);
        for (int column : columns)
            if (feasible && !found.contains(column))
                if (auto form = floor_as_form(atoms, cell, region, column))
                    found[column] = {column, std::move(*form), 1};
    }
    // No form may use an atom that has a relation itself.
    std::vector<Relation> result;
    for (auto& [column, relation] : found) {
        for (const Relation& earlier : result) {
            if (std::size_t(earlier.column) >= relation.form.size() || !relation.form[earlier.column])
                continue;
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
