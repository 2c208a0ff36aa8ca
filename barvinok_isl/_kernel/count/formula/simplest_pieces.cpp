#include "formula/simplest_pieces.hpp"

#include <numeric>

#include "formula/chamber_values.hpp"
#include "formula/restriction.hpp"
#include "formula/slices.hpp"
#include "runtime/shortcut.hpp"

namespace barvinok {
namespace {

// Fewer cones than this, in all, give a formula with few floors, and in powers that a table would spread out.
constexpr std::size_t FEWEST_CONES_FOR_RESIDUES = 100;
// A table costs a few terms for each class of a basis, and a cone some dozens.
constexpr std::size_t MOST_CLASSES_PER_CONE = 8;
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
        if (auto pieces = chamber_values_by_residues(atoms, cones, most))
            return std::move(*pieces);
    }
    return chamber_values_by_floors(atoms, cones);
}

std::vector<Piece> pieces_of(Atoms& atoms, Product product, ChamberRoute route) {
    std::vector<Piece> pieces = std::move(product.scale);
    for (const Row& length : product.lengths)
        for (Piece& piece : pieces)
            piece.value = piece.value.times(SparsePolynomial::of_row(length));
    for (const GuardedCones* factor : product.factors)
        pieces = product_of(atoms, pieces, chamber_values(atoms, *factor, route));
    return pieces;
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

// Cells, and the polynomial on each.
struct Parts {
    std::vector<Cell> cells;
    std::vector<SparsePolynomial> polynomials;

    void add(const Atoms& atoms, Piece piece) {
        SparsePolynomial polynomial = restricted(atoms, piece.cell, piece.value.mean());
        if (polynomial.is_zero())
            return;
        cells.push_back(std::move(piece.cell));
        polynomials.push_back(std::move(polynomial));
    }
};

// Whether each part is left, once the flat ones have joined their neighbours, whose cells grow.
std::vector<bool> absorb_flat_parts(const Atoms& atoms, Parts& parts) {
    std::vector<Cell>& cells = parts.cells;
    std::vector<bool> left(cells.size(), true);
    std::vector<int> owner(cells.size());
    std::iota(owner.begin(), owner.end(), 0);
    std::vector<int> flat = owner;
    std::erase_if(flat, [&](int i) { return cells[i].equalities.empty(); });
    if (flat.empty() || cells.size() == 1)
        return left;
    std::ranges::stable_sort(flat, {}, [&](int i) { return cells[i].equalities.size(); });
    const std::vector<std::vector<int>> near = neighbours(atoms, cells, flat);
    for (std::size_t k = 0; k < flat.size(); ++k) {
        const int thin = flat[k];
        for (int other : near[k]) {
            while (owner[other] != other)
                other = owner[other];
            if (other == thin || restricted(atoms, cells[thin], parts.polynomials[other]) != parts.polynomials[thin])
                continue;
            std::optional<Cell> both = join(atoms, cells[other], cells[thin]);
            if (!both)
                continue;
            cells[other] = std::move(*both);
            owner[thin] = other;
            left[thin] = false;
            break;
        }
    }
    return left;
}

}  // namespace

std::vector<FinalPiece> simplest_pieces(Atoms& atoms, std::vector<Product> products, ChamberRoute route) {
    std::size_t cones = 0;
    for (const Product& product : products)
        for (const GuardedCones* factor : product.factors)
            if (!factor->unimodular())
                cones += number_of_cones(*factor);
    if (route == ChamberRoute::cheaper && !by_residues.when(cones >= FEWEST_CONES_FOR_RESIDUES))
        route = ChamberRoute::by_floors;

    std::vector<Piece> pieces;
    for (Product& product : products)
        std::ranges::move(pieces_of(atoms, std::move(product), route), std::back_inserter(pieces));
    if (products.size() > 1)
        pieces = overlaid(atoms, pieces);

    Parts parts;
    for (Piece& piece : coalesced(atoms, std::move(pieces))) {
        if (!piece.value.has_waves())
            parts.add(atoms, std::move(piece));
        else
            for (Piece& slice : without_waves(atoms, std::move(piece)))
                parts.add(atoms, std::move(slice));
    }
    const std::vector<bool> left = absorb_flat_parts(atoms, parts);
    Groups<SparsePolynomial, Cell> by_polynomial;
    for (std::size_t i = 0; i < left.size(); ++i)
        if (left[i])
            by_polynomial.add(std::move(parts.polynomials[i]), std::move(parts.cells[i]));
    std::vector<FinalPiece> result;
    for (auto& [polynomial, cells] : by_polynomial.groups)
        result.push_back({joined(atoms, std::move(cells)), *polynomial});
    return result;
}

}  // namespace barvinok
