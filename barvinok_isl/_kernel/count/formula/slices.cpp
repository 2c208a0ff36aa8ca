#include "formula/slices.hpp"

#include "runtime/shortcut.hpp"

namespace barvinok {
namespace {

// A piece's conditions take about as much room as this many terms of its polynomial.
constexpr std::size_t TERMS_PER_PIECE = 6;
// Each slice is tried in full, so a wide cell is not worth the trial.
constexpr Word MOST_SLICES = 32;
Shortcut narrow("pieces: narrow cell", "nothing: a wider cell stays whole");
Shortcut sliced("pieces: slices", "the form is an integer on the cell, and its extremes over the rationals bound it");

// The form that takes the fewest values on the cell, among its rows and its atoms. They are 0 to `last`.
struct Direction {
    Row form;
    Word last;
};

std::optional<Direction> narrowest_direction(const Atoms& atoms, const Cell& cell) {
    const Rows rows = cell.as_inequalities();
    Tableau region(widest(rows) - 1);
    if (!region.add_all(atoms.definitions(atoms.floors_in({&rows}))) || !region.add_all(rows))
        return std::nullopt;
    Rows forms;
    for (std::size_t column = 1; column < std::min(widest(rows), atoms.first_floor()); ++column)
        forms.emplace_back(column + 1).back() = 1;
    for (const Row& row : cell.inequalities)
        if (row.back() == 1 || row.back() == -1)
            forms.push_back(row);
    std::optional<Direction> best;
    for (Row& form : forms) {
        const std::optional<Ratio> highest = region.maximum(form);
        const std::optional<Ratio> minus_lowest = region.maximum(negated(form));
        if (!highest || !minus_lowest)
            continue;
        const Int last = highest->floor() + minus_lowest->floor();
        if (last < 1 || last >= (best ? best->last : MOST_SLICES))
            continue;
        form[0] += minus_lowest->floor();
        best = Direction{form, last.word()};
    }
    return narrow.when(best.has_value()) ? best : std::nullopt;
}

// Puts in the equalities that give an atom as an integer form.
void use_equalities(Piece& piece) {
    for (const Row& row : piece.cell.equalities) {
        if (row.back() != 1)
            continue;
        const SparsePolynomial form = SparsePolynomial::of_row(Entries(row).first(row.size() - 1)).scaled(-1);
        piece.value = piece.value.substituted(symbol_of_atom(row.size() - 1), form);
    }
}

// Adds the piece, or its slices, to `result`; returns their length in terms.
std::size_t add_shortest(const Atoms& atoms, Piece piece, std::vector<Piece>& result) {
    use_equalities(piece);
    const std::size_t length = TERMS_PER_PIECE + piece.value.periodic_terms();
    const std::optional<Direction> across =
        length > 2 * TERMS_PER_PIECE ? narrowest_direction(atoms, piece.cell) : std::nullopt;
    if (across && (across->last + 1) * TERMS_PER_PIECE < length) {
        std::vector<Piece> slices;
        std::size_t sliced_length = 0;
        for (Word value = 0; value <= across->last && sliced_length < length; ++value) {
            Cell slice = piece.cell;
            slice.equalities.push_back(combined(1, across->form, -value, Row{1}));
            if (tidy(atoms, slice))
                sliced_length += add_shortest(atoms, {std::move(slice), piece.value}, slices);
        }
        if (sliced.when(sliced_length < length)) {
            std::ranges::move(slices, std::back_inserter(result));
            return sliced_length;
        }
    }
    result.push_back(std::move(piece));
    return length;
}

}  // namespace

std::vector<Piece> without_waves(Atoms& atoms, Piece piece) {
    std::vector<Piece> result;
    add_shortest(atoms, std::move(piece), result);
    for (Piece& slice : result)
        slice.value = Harmonics(slice.value.with_floors(atoms));
    return result;
}

}  // namespace barvinok
