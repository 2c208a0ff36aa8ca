// Direct sums, and the pieces of a formula. direct.pyi documents the functions.
#include <nanobind/stl/map.h>

#include "bindings/shared.hpp"
#include "formula/chamber_values.hpp"
#include "formula/direct_sum.hpp"
#include "formula/simplest_pieces.hpp"

namespace barvinok {
namespace {

using Terms = std::vector<std::pair<std::vector<std::size_t>, Int>>;
using FloorRows = std::vector<std::pair<Row, Int>>;

using PolynomialPieces = std::vector<std::tuple<Cell, Terms, Int>>;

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

std::vector<Piece> pieces_of(PolynomialPieces given) {
    std::vector<Piece> pieces;
    for (auto& [cell, terms, denominator] : given)
        pieces.push_back({std::move(cell), Harmonics(polynomial_of(std::move(terms), std::move(denominator)))});
    return pieces;
}

bool add_direct_sum(Products& self, const Polyhedron& polyhedron, Terms terms, Int denominator, FloorRows floors) {
    const Weight weight = weight_of(std::move(terms), std::move(denominator), std::move(floors));
    std::optional<std::vector<Piece>> pieces = sum_directly(self.atoms, polyhedron, weight);
    if (pieces && !pieces->empty())
        self.products.push_back({std::move(*pieces), {}, {}});
    return pieces.has_value();
}

bool add_sum_by_residues(Products& self, const Polyhedron& polyhedron, Terms terms, Int denominator, FloorRows floors,
                         std::size_t most_classes) {
    if (most_classes == 0)
        throw std::invalid_argument("a table has at least one class");
    const Weight weight = weight_of(std::move(terms), std::move(denominator), std::move(floors));
    std::optional<std::vector<Piece>> pieces = sum_by_residues(self.atoms, polyhedron, weight, most_classes);
    if (!pieces)
        return false;
    for (Piece& piece : *pieces)
        self.products.push_back({{std::move(piece)}, {}, {}});
    return true;
}

void multiply_last(Products& self, Terms terms, Int denominator) {
    const SparsePolynomial factor = polynomial_of(std::move(terms), std::move(denominator));
    for (Piece& piece : self.products.at(self.products.size() - 1).scale)
        piece.value = piece.value.times(factor);
}

std::vector<std::pair<std::size_t, std::size_t>> sizes_of_polytopes(const Products& self) {
    std::vector<std::pair<std::size_t, std::size_t>> sizes;
    for (const Product& product : self.products)
        for (const GuardedCones& polytope : product.polytopes)
            sizes.emplace_back(polytope.bases().size(), number_of_cones(polytope));
    return sizes;
}

std::vector<std::pair<Int, Int>> values_at(const Products& self, const AtomValues& point) {
    if (point.entries.size() < self.atoms.width())
        throw std::invalid_argument("the point lacks some atoms");
    std::vector<std::pair<Int, Int>> values;
    for (const Product& product : self.products)
        values.push_back(product.value_at(point.entries));
    return values;
}

nb::tuple pieces_with_atoms(const Products& self, std::map<std::size_t, PolynomialPieces> given,
                            std::optional<bool> by_residues) {
    std::map<std::size_t, std::vector<Piece>> cofactors;
    for (auto& [number, pieces] : given)
        cofactors[number] = pieces_of(std::move(pieces));
    ChamberRoute route = ChamberRoute::cheaper;
    if (by_residues)
        route = *by_residues ? ChamberRoute::by_residues : ChamberRoute::by_floors;
    Atoms atoms = self.atoms;  // other threads may be evaluating the formula, so its own atoms gain no floors
    std::vector<FinalPiece> pieces;
    {
        LongCall interruptible;
        pieces = simplest_pieces(atoms, self.products, cofactors, route);
    }
    nb::list listed;
    for (auto& [cells, polynomial] : pieces)
        listed.append(nb::make_tuple(std::move(cells), terms_of(polynomial), polynomial.denominator()));
    return nb::make_tuple(std::move(atoms), listed);
}

}  // namespace

void bind_direct(nb::module_& module) {
    nb::class_<Products>(module, "Products")
        .def(nb::init<int>())
        .def("__len__", [](const Products& self) { return self.products.size(); })
        .def_prop_ro("atoms", [](Products& self) -> Atoms& { return self.atoms; })
        .def_ro("summed_directly", &Products::summed_directly)
        .def("add", &Products::add, Interruptible())
        .def("add_count", &Products::add_count, Interruptible())
        .def("add_direct_sum", add_direct_sum, Interruptible())
        .def("add_sum_by_residues", add_sum_by_residues, Interruptible())
        .def("multiply_last", multiply_last, Interruptible())
        .def("decompose", &Products::decompose, Interruptible())
        .def("sizes_of_polytopes", sizes_of_polytopes)
        .def("values", values_at, Interruptible())
        .def("pieces", pieces_with_atoms, "cofactors"_a, "by_residues"_a.none());
}

}  // namespace barvinok
