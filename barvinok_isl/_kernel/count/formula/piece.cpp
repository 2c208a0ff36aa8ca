#include "formula/piece.hpp"

namespace barvinok {

std::vector<Piece> product_of(Atoms& atoms, const std::vector<Piece>& left, const std::vector<Piece>& right) {
    std::vector<Piece> products;
    for (const Piece& one : left) {
        for (const Piece& other : right) {
            Cell both = one.cell;
            both.include(other.cell);
            if (tidy(atoms, both))
                products.push_back({std::move(both), one.value.times(other.value, atoms)});
        }
    }
    return products;
}

}  // namespace barvinok
