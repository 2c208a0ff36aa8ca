#include "formula/simplest_pieces.hpp"

#include "formula/chamber_values.hpp"
#include "formula/flat_pieces.hpp"
#include "formula/restriction.hpp"
#include "formula/slices.hpp"
#include "runtime/shortcut.hpp"

namespace barvinok {
namespace {

// Fewer cones than this, in all, give a formula with few floors, and in powers that a table would spread out.
constexpr std::size_t FEWEST_CONES_FOR_RESIDUES = 100;
// A table costs a few terms for each class of a basis, and a cone some dozens.
constexpr std::size_t MOST_CLASSES_PER_CONE = 8;
Shortcut few_classes("pieces: few classes of vertices", "nothing: a polytope with more goes by floors");
Shortcut by_residues("pieces: cones by residues", "the apexes of the cones of one basis all move with its vertex");

// Things by a key, in the order in which the keys first came.
template <class Key, class Thing>
class Groups {
public:
    void add(Key key, Thing thing) {
        const auto [place, fresh] = position_.try_emplace(std::move(key), groups.size());
        if (fresh)
            groups.emplace_back(&place->first, std::vector<Thing>());
        groups[place->second].second.push_back(std::move(thing));
    }

    std::vector<std::pair<const Key*, std::vector<Thing>>> groups;

private:
    std::map<Key, std::size_t> position_;
};

std::vector<Cell> joined(const Atoms& atoms, std::vector<Cell> cells) {
    return cells.size() > 1 ? coalesce(atoms, std::move(cells)) : cells;
}

std::vector<Piece> chamber_values(const Atoms& atoms, const GuardedCones& cones, ChamberRoute route) {
    if (route != ChamberRoute::by_floors && !cones.unimodular()) {
        const std::size_t most =
            route == ChamberRoute::cheaper ? MOST_CLASSES_PER_CONE * number_of_cones(cones) : SIZE_MAX;
        if (auto pieces = chamber_values_by_residues(atoms, cones, most); few_classes.when(pieces.has_value()))
            return std::move(*pieces);
    }
    return chamber_values_by_floors(atoms, cones);
}

std::vector<Piece> overlaid(const Atoms& atoms, const std::vector<Piece>& pieces) {
    Groups<Cell, const Harmonics*> by_cell;
    for (const Piece& piece : pieces)
        if (!piece.value.is_zero())
            by_cell.add(piece.cell, &piece.value);
    std::vector<Cell> cells;
    std::vector<Harmonics> values;
    for (const auto& [cell, parts] : by_cell.groups) {
        cells.push_back(*cell);
        values.push_back(Harmonics::total(parts));
    }
    if (cells.size() == 1)
        return {{std::move(cells[0]), std::move(values[0])}};
    std::vector<Piece> result;
    for (auto& [cell, covering] : overlay(atoms, cells)) {
        std::vector<const Harmonics*> parts;
        for (int number : covering)
            parts.push_back(&values[number]);
        result.push_back({std::move(cell), Harmonics::total(parts)});
    }
    return result;
}

// Cells join first under the values as they are: simplifying each value on its cell would set them apart.
std::vector<Piece> coalesced(const Atoms& atoms, std::vector<Piece> pieces) {
    if (pieces.size() < 2)
        return pieces;
    Groups<Harmonics, Cell> by_value;
    for (Piece& piece : pieces)
        if (!piece.value.is_zero())
            by_value.add(std::move(piece.value), std::move(piece.cell));
    std::vector<Piece> result;
    for (auto& [value, cells] : by_value.groups)
        for (Cell& cell : joined(atoms, std::move(cells)))
            result.push_back({std::move(cell), *value});
    return result;
}

std::vector<Piece> pieces_of(Atoms& atoms, const Product& product, ChamberRoute route) {
    std::vector<Piece> pieces = product.scale;
    for (const Row& length : product.lengths)
        for (Piece& piece : pieces)
            piece.value = piece.value.times(SparsePolynomial::of_row(length));
    for (const GuardedCones& polytope : product.polytopes) {
        std::vector<Piece> chambers = chamber_values(atoms, polytope, route);
        // The chambers of the factors multiply, so a flat one is cheaper to be rid of now.
        if (product.polytopes.size() > 1)
            absorb_flat_pieces(atoms, chambers);
        pieces = product_of(atoms, pieces, chambers);
    }
    return pieces;
}

ChamberRoute route_for(const std::vector<Product>& products) {
    std::size_t cones = 0;
    for (const Product& product : products)
        for (const GuardedCones& polytope : product.polytopes)
            if (!polytope.unimodular())
                cones += number_of_cones(polytope);
    return by_residues.when(cones >= FEWEST_CONES_FOR_RESIDUES) ? ChamberRoute::cheaper : ChamberRoute::by_floors;
}

// Without waves, each polynomial simplified on its cell, and none that is zero.
std::vector<Piece> simplified(Atoms& atoms, std::vector<Piece> pieces) {
    std::vector<Piece> result;
    for (Piece& piece : pieces) {
        if (piece.value.has_waves())
            std::ranges::move(without_waves(atoms, std::move(piece)), std::back_inserter(result));
        else
            result.push_back(std::move(piece));
    }
    for (Piece& piece : result)
        piece.value = Harmonics(restricted(atoms, piece.cell, piece.value.mean()));
    std::erase_if(result, [](const Piece& piece) { return piece.value.is_zero(); });
    return result;
}

}  // namespace

std::vector<FinalPiece> simplest_pieces(Atoms& atoms, const std::vector<Product>& products,
                                        const std::map<std::size_t, std::vector<Piece>>& cofactors,
                                        ChamberRoute route) {
    if (route == ChamberRoute::cheaper)
        route = route_for(products);
    std::vector<Piece> pieces;
    for (std::size_t i = 0; i < products.size(); ++i) {
        std::vector<Piece> own = pieces_of(atoms, products[i], route);
        if (const auto cofactor = cofactors.find(i); cofactor != cofactors.end())
            own = product_of(atoms, own, cofactor->second);
        std::ranges::move(own, std::back_inserter(pieces));
    }
    if (products.size() > 1)
        pieces = overlaid(atoms, pieces);
    pieces = simplified(atoms, coalesced(atoms, std::move(pieces)));
    absorb_flat_pieces(atoms, pieces);

    Groups<SparsePolynomial, Cell> by_polynomial;
    for (Piece& piece : pieces)
        by_polynomial.add(piece.value.mean(), std::move(piece.cell));
    std::vector<FinalPiece> result;
    for (auto& [polynomial, cells] : by_polynomial.groups)
        result.push_back({joined(atoms, std::move(cells)), *polynomial});
    return result;
}

}  // namespace barvinok
