#include "formula/flat_pieces.hpp"

#include <numeric>

#include "formula/restriction.hpp"

namespace barvinok {

void absorb_flat_pieces(const Atoms& atoms, std::vector<Piece>& pieces) {
    std::vector<int> flat;
    for (std::size_t i = 0; i < pieces.size() && pieces.size() > 1; ++i)
        if (!pieces[i].cell.equalities.empty() && !pieces[i].value.has_waves())
            flat.push_back(i);
    if (flat.empty())
        return;
    std::ranges::stable_sort(flat, {}, [&](int i) { return pieces[i].cell.equalities.size(); });
    std::vector<Cell> cells;
    for (const Piece& piece : pieces)
        cells.push_back(piece.cell);
    const std::vector<std::vector<int>> near = neighbours(atoms, cells, flat);
    std::vector<int> owner(pieces.size());
    std::iota(owner.begin(), owner.end(), 0);
    for (std::size_t k = 0; k < flat.size(); ++k) {
        const Piece& thin = pieces[flat[k]];
        for (int number : near[k]) {
            while (owner[number] != number)
                number = owner[number];
            Piece& other = pieces[number];
            if (&other == &thin || other.value.has_waves() ||
                !restricted(atoms, thin.cell, other.value.mean() - thin.value.mean()).is_zero())
                continue;
            if (std::optional<Cell> both = join(atoms, other.cell, thin.cell)) {
                other.cell = std::move(*both);
                owner[flat[k]] = number;
                break;
            }
        }
    }
    std::vector<Piece> left;
    for (std::size_t i = 0; i < pieces.size(); ++i)
        if (owner[i] == int(i))
            left.push_back(std::move(pieces[i]));
    pieces = std::move(left);
}

}  // namespace barvinok
