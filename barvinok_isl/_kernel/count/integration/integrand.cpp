#include "integration/integrand.hpp"

#include <numeric>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

int degree_of(const Exponents& exponents) { return std::accumulate(exponents.begin(), exponents.end(), 0); }

// top! / (top - count)!
Int falling(int top, int count) {
    Int product = 1;
    for (int i = 0; i < count; ++i)
        product *= top - i;
    return product;
}

}  // namespace

Integrand::Integrand(const Monomials& monomials, int dimension) : dimension_(dimension) {
    std::map<int, std::map<Exponents, Int>> by_degree;
    for (const auto& [exponents, coefficient] : monomials) {
        assert(exponents.size() == std::size_t(dimension));
        by_degree[degree_of(exponents)][exponents] += coefficient;
        degree_ = std::max(degree_, degree_of(exponents));
    }
    for (const auto& [degree, part] : by_degree)
        parts_[degree] = staircase(part, degree);
}

Int Integrand::factorial() const { return falling(degree_ + dimension_, degree_ + dimension_); }

Integrand::Staircase Integrand::staircase(const std::map<Exponents, Int>& monomials, int degree) const {
    // A divisor comes earlier in the map's order, so one pass from the back meets them all.
    std::map<Exponents, int> numbers;
    for (const auto& monomial : monomials)
        numbers[monomial.first] = 0;
    for (auto at = numbers.end(); at != numbers.begin();) {
        Exponents lower = (--at)->first;
        Watch::spend(dimension_ * dimension_);
        for (int& exponent : lower) {
            if (exponent-- > 0)
                numbers[lower] = 0;
            ++exponent;
        }
    }
    Staircase places;
    for (auto& [exponents, number] : numbers) {
        number = places.size();
        Place place{degree_of(exponents), {}, 0, 0};
        Int factorials = 1;
        Exponents lower = exponents;
        for (int i = 0; i < dimension_; ++i) {
            factorials *= falling(exponents[i], exponents[i]);
            if (lower[i]-- > 0)
                place.steps.push_back({i, numbers.at(lower)});
            ++lower[i];
        }
        Watch::spend(dimension_ * dimension_ + place.degree);
        place.multinomial = exact_div(falling(degree + dimension_, place.degree), factorials);
        if (place.degree == degree)
            place.weight = monomials.at(exponents) * factorials * falling(degree_ + dimension_, degree_ - degree);
        places.push_back(std::move(place));
    }
    return places;
}

// series /= 1 - factor * (the sum of slope(i) * y_i)
template <class Slope>
void Integrand::divide(Row& series, const Staircase& places, const Int& factor, Slope slope) {
    for (std::size_t at = 1; at < places.size(); ++at) {
        Int carried;
        for (const Step& step : places[at].steps)
            if (slope(step.variable))
                carried += slope(step.variable) * series[step.lower];
        if (carried)
            series[at] += factor * carried;
        Watch::spend(places[at].steps.size() + carried.bit_length() / 8);
    }
}

Int Integrand::weighted_sum(const Row& series, const Staircase& places) {
    Int sum;
    for (std::size_t at = 0; at < places.size(); ++at)
        if (places[at].weight)
            sum += places[at].weight * series[at];
    return sum;
}

// With D the tableau's denominator, V = D v, R_j = D r_j, a = l . V and b_j = -l . R_j, the term of degree m is
//     (a + V . y)^(m + d) / (D^(m + 1) * product of (b_j - R_j . y)).
// Putting B y for y, with B the product of the b_j, keeps the series in integers and divides it by B^(m + 1).
Ratio Integrand::at_basis(const Tableau& basis, const Row& form) const {
    Row heights(dimension_ + 1);  // a, and then the b_j
    for (int i = 0; i < dimension_; ++i)
        add_multiple(heights, -form[i], basis[i]);
    heights[0] = -heights[0];
    Int product = 1;
    for (int j = 1; j <= dimension_; ++j)
        product *= heights[j];
    if (!product)
        return {0, 0};
    const Int unit = product * basis.denominator();
    Int top;
    for (const auto& [degree, places] : parts_) {
        Row powers{power(heights[0], dimension_)};  // a^(d + k)
        for (int k = 0; k < degree; ++k)
            powers.push_back(powers.back() * heights[0]);
        Row series(places.size(), 1);
        for (std::size_t at = 1; at < places.size(); ++at) {
            const Step& step = places[at].steps[0];
            series[at] = series[step.lower] * (basis[step.variable][0] * product);
            Watch::spend(series[at].bit_length() / 8);
        }
        for (std::size_t at = 0; at < places.size(); ++at)
            series[at] *= places[at].multinomial * powers[degree - places[at].degree];
        for (int j = 1; degree && j <= dimension_; ++j)
            divide(series, places, exact_div(product, heights[j]), [&](int i) -> const Int& { return basis[i][j]; });
        top += weighted_sum(series, places) * power(unit, degree_ - degree);
    }
    return {top, power(unit, degree_ + 1)};
}

// As above, with B the product of the vertices' denominators.
Ratio Integrand::on_simplex(const std::vector<const Row*>& vertices, const Int& determinant) const {
    Int unit = 1;
    for (const Row* vertex : vertices)
        unit *= (*vertex)[0];
    Int top;
    for (const auto& [degree, places] : parts_) {
        Row series(places.size());
        series[0] = 1;
        for (const Row* vertex : vertices)
            divide(series, places, exact_div(unit, (*vertex)[0]),
                   [&](int i) -> const Int& { return (*vertex)[i + 1]; });
        top += weighted_sum(series, places) * power(unit, degree_ - degree);
    }
    return {top * determinant, power(unit, degree_ + 1)};
}

}  // namespace barvinok
