#include "formula/products.hpp"

#include "formula/direct_sum.hpp"

namespace barvinok {

std::pair<Int, Int> Product::value_at(Entries point) const {
    const auto piece = std::ranges::find_if(scale, [&](const Piece& each) { return each.cell.contains(point); });
    if (piece == scale.end())
        return {0, 1};
    auto [numerator, denominator] = piece->value.value_at(point);
    for (const Row& length : lengths)
        numerator *= dot(length, point);
    for (const GuardedCones& polytope : polytopes)
        if (numerator)
            numerator *= polytope.count(point);
    return {numerator, denominator};
}

std::vector<Factor> Products::add(Cell context, Int number, Rows lengths, std::vector<Factor> factors) {
    Product product{{{context, Harmonics(SparsePolynomial(std::move(number)))}}, std::move(lengths), {}};
    std::vector<Factor> fixed;
    for (Factor& factor : factors) {
        if (!factor.parametric) {
            fixed.push_back(std::move(factor));
            continue;
        }
        GuardedCones cones(atoms, factor, context);
        // A cone with an index has a floor for each of its rays. Direct summation gives the fewest.
        std::optional<std::vector<Piece>> direct;
        if (factor.dimension > 1 && !cones.unimodular())
            direct = sum_directly(atoms, std::move(factor), {SparsePolynomial(1), {}});
        if (direct) {
            product.scale = product_of(atoms, product.scale, *direct);
            ++summed_directly;
        } else {
            product.polytopes.push_back(std::move(cones));
        }
    }
    products.push_back(std::move(product));
    return fixed;
}

std::optional<std::vector<Factor>> Products::add_count(Polyhedron polyhedron, const Int& multiplicity) {
    std::optional<Reduced> reduced = reduce(atoms, std::move(polyhedron), {});
    if (!reduced)
        return std::vector<Factor>();
    if (!reduced->bounded)
        return std::nullopt;
    return add(std::move(reduced->context), multiplicity * reduced->multiplier, std::move(reduced->lengths),
               std::move(reduced->factors));
}

void Products::decompose() {
    for (Product& product : products)
        for (GuardedCones& polytope : product.polytopes)
            polytope.decompose(atoms);
}

}  // namespace barvinok
