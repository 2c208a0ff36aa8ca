// Direct sums, and the pieces of a formula. direct.pyi documents the functions.
#include "bindings/shared.hpp"
#include "formula/direct_sum.hpp"
#include "formula/simplest_pieces.hpp"

namespace barvinok {
namespace {

using Terms = std::vector<std::pair<std::vector<std::size_t>, Int>>;
using FloorRows = std::vector<std::pair<Row, Int>>;

// Stays in C++ between the calls.
struct DisjointPieces {
    std::vector<Piece> pieces;
};

using Factors = std::tuple<const DisjointPieces*, Rows, std::vector<const GuardedCones*>>;

SparsePolynomial polynomial_of(Terms terms, Int denominator) {
    if (denominator <= 0)
        throw std::invalid_argument("the denominator must be positive");
    std::vector<SparsePolynomial::Term> converted;
    for (auto& [columns, coefficient] : terms) {
        Monomial monomial;
        for (std::size_t column : columns)
            monomial.push_back(symbol_of_atom(column));
        std::ranges::sort(monomial);
        converted.push_back({std::move(monomial), std::move(coefficient)});
    }
    return {std::move(converted), std::move(denominator)};
}

nb::list terms_of(const SparsePolynomial& polynomial) {
    nb::list terms;
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
        nb::list columns;
        for (Symbol symbol : monomial)
            columns.append(int(symbol));
        terms.append(nb::make_tuple(nb::tuple(columns), coefficient));
    }
    return terms;
}

Weight weight_of(Terms terms, Int denominator, FloorRows floors) {
    Weight weight{polynomial_of(std::move(terms), std::move(denominator)), {}};
    for (auto& [numerator, divisor] : floors)
        weight.floors.push_back({std::move(numerator), std::move(divisor)});
    return weight;
}

void bind_disjoint_pieces(nb::module_& module) {
    nb::class_<DisjointPieces>(module, "DisjointPieces")
        .def("__init__",
             [](DisjointPieces* self, Cell cell, Int number) {
                 new (self) DisjointPieces{{{std::move(cell), Harmonics(SparsePolynomial(std::move(number)))}}};
             })
        .def_static("of_polynomials",
                    [](std::vector<std::tuple<Cell, Terms, Int>> given) {
                        DisjointPieces result;
                        for (auto& [cell, terms, denominator] : given) {
                            Harmonics value(polynomial_of(std::move(terms), std::move(denominator)));
                            result.pieces.push_back({std::move(cell), std::move(value)});
                        }
                        return result;
                    })
        .def(
            "times",
            [](const DisjointPieces& self, const DisjointPieces& other, Atoms& atoms) {
                return DisjointPieces{product_of(atoms, self.pieces, other.pieces)};
            },
            Interruptible())
        .def("value", [](const DisjointPieces& self, const AtomValues& point) {
            for (const Piece& piece : self.pieces)
                if (piece.cell.contains(point.entries))
                    return piece.value.value_at(point.entries);
            return std::pair<Int, Int>(0, 1);
        });
}

void bind_sums(nb::module_& module) {
    module.def(
        "sum_directly",
        [](Atoms& atoms, const Polyhedron& polyhedron, Terms terms, Int denominator, FloorRows floors) {
            const Weight weight = weight_of(std::move(terms), std::move(denominator), std::move(floors));
            std::optional<std::vector<Piece>> pieces = sum_directly(atoms, polyhedron, weight);
            return pieces ? std::optional(DisjointPieces{std::move(*pieces)}) : std::nullopt;
        },
        Interruptible());
    module.def(
        "sum_by_residues",
        [](Atoms& atoms, const Polyhedron& polyhedron, Terms terms, Int denominator, FloorRows floors,
           std::size_t most_classes) -> std::optional<std::vector<DisjointPieces>> {
            if (most_classes == 0)
                throw std::invalid_argument("a table has at least one class");
            const Weight weight = weight_of(std::move(terms), std::move(denominator), std::move(floors));
            std::optional<std::vector<Piece>> pieces = sum_by_residues(atoms, polyhedron, weight, most_classes);
            if (!pieces)
                return std::nullopt;
            std::vector<DisjointPieces> each_alone(pieces->size());
            for (std::size_t i = 0; i < pieces->size(); ++i)
                each_alone[i].pieces.push_back(std::move((*pieces)[i]));
            return each_alone;
        },
        Interruptible());
}

// Other threads may be evaluating the formula, so its own atoms gain no floors.
nb::tuple pieces_with_atoms(Atoms atoms, std::vector<Factors> summands, std::optional<bool> by_residues) {
    std::vector<Product> products;
    for (auto& [scale, lengths, factors] : summands)
        products.push_back({scale->pieces, std::move(lengths), std::move(factors)});
    ChamberRoute route = ChamberRoute::cheaper;
    if (by_residues)
        route = *by_residues ? ChamberRoute::by_residues : ChamberRoute::by_floors;
    std::vector<FinalPiece> pieces;
    {
        LongCall interruptible;
        pieces = simplest_pieces(atoms, std::move(products), route);
    }
    nb::list listed;
    for (auto& [cells, polynomial] : pieces)
        listed.append(nb::make_tuple(std::move(cells), terms_of(polynomial), polynomial.denominator()));
    return nb::make_tuple(std::move(atoms), listed);
}

}  // namespace

void bind_direct(nb::module_& module) {
    bind_disjoint_pieces(module);
    bind_sums(module);
    module.def("simplest_pieces", pieces_with_atoms, "atoms"_a, "summands"_a, "by_residues"_a = nb::none());
}

}  // namespace barvinok
