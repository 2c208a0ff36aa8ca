#include "parametric/atoms.hpp"

namespace barvinok {

Row Rounded::dense() const {
    Row row = linear;
    if (!sign)
        return row;
    row.resize(std::max<std::size_t>(row.size(), column + 1));
    row[column] += sign;
    return row;
}

// The canonical shape is isl's, which therefore keeps our polynomials as they are: coefficients in [0, divisor),
// and of floor(e / g) and its twin -floor((g - 1 - e) / g), the one whose last telling coefficient is smaller.
Rounded Atoms::floor(Row numerator, Int divisor) {
    assert(divisor > 0 && !numerator.empty() && is_zero(tail(numerator, width())));
    if (Int common = gcd(content(tail(numerator, 1)), divisor); common != 1) {
        for (Int& entry : numerator)
            entry = floor_div(entry, common);
        divisor = exact_div(divisor, common);
    }
    trim(numerator);
    if (divisor == 1)
        return {std::move(numerator)};
    int side = 0;  // of divisor / 2 on which the last telling coefficient lies
    for (std::size_t j = numerator.size(); --j > 0 && !side;)
        if (Int rest = floor_mod(numerator[j], divisor))
            side = (rest + rest - divisor).sign();
    Rounded result{Row(numerator.size()), 1};
    if (side > 0 || (side == 0 && floor_mod(numerator[0], divisor))) {
        numerator = complement(numerator);
        numerator[0] += divisor;
        result.sign = -1;
    }
    for (std::size_t j = 0; j < numerator.size(); ++j) {
        Int whole = floor_div(numerator[j], divisor);
        numerator[j] -= whole * divisor;
        result.linear[j] = whole * result.sign;
    }
    trim(numerator);
    trim(result.linear);
    auto [place, fresh] = column_of_.try_emplace({std::move(numerator), std::move(divisor)}, width());
    if (fresh)
        floors_.push_back(place->first);
    result.column = place->second;
    return result;
}

Row Atoms::point(const Row& parameters) const {
    assert(parameters.size() + 1 == first_floor_);
    Row values{1};
    values.reserve(width());
    values.insert(values.end(), parameters.begin(), parameters.end());
    for (const Floor& floor : floors_)
        values.push_back(floor_div(dot(floor.numerator, values), floor.divisor));
    return values;
}

std::vector<int> Atoms::floors_in(std::initializer_list<const Rows*> lists, std::size_t end) const {
    std::vector<bool> used;
    auto mark = [&](const Row& row) {
        for (std::size_t j = std::min(row.size(), end); j-- > first_floor_;) {
            if (!row[j])
                continue;
            used.resize(std::max(used.size(), j + 1));
            used[j] = true;
        }
    };
    for (const Rows* rows : lists)
        std::ranges::for_each(*rows, mark);
    std::vector<int> columns;
    for (std::size_t j = used.size(); j-- > first_floor_;) {
        if (!used[j])
            continue;
        columns.push_back(j);
        mark((*this)[j].numerator);
    }
    std::ranges::reverse(columns);
    return columns;
}

Rows Atoms::definitions(const std::vector<int>& columns) const {
    Rows rows;
    for (int column : columns) {
        Row remainder = (*this)[column].numerator;
        remainder.resize(column + 1);
        remainder[column] = -(*this)[column].divisor;
        rows.push_back(remainder);
        rows.push_back(complement(remainder));
        rows.back()[0] += (*this)[column].divisor;
    }
    return rows;
}

}  // namespace barvinok
