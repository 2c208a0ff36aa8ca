// Cells: convex sets of parameter values, as systems over the atoms.
//
// A floor is one more variable, pinned by the two rows that define it, so linear programming decides most questions.
// Where integrality matters, a little branching follows, and doubt falls on the safe side: a cell that is kept may
// hold no integer point, and cells that are not joined may have been joinable.
// cells.cpp cuts cells, joining.cpp joins them, and relations.cpp finds the floors that are affine on one.
#pragma once
#include "parametric/atoms.hpp"

namespace barvinok {

using Cell = System;
// Disjoint cells, each with the numbers of the things that hold on it.
using Partition = std::vector<std::pair<Cell, std::vector<int>>>;

// All parameter values, with the floors of these rows or cells defined.
Tableau universe(const Atoms& atoms, const Rows& rows);
Tableau universe(const Atoms& atoms, const std::vector<Cell>& cells);
// False only if a very short search proves that there is no integer point.
bool may_be_occupied(const Tableau& region);

// Brings a cell to its shortest form. False when it is found to be empty.
bool tidy(const Atoms& atoms, Cell& cell);

// Cuts the union of the cells into parts that each of them covers wholly or not at all.
Partition overlay(const Atoms& atoms, const std::vector<Cell>& cells);

// The union of two disjoint cells, if that is a cell.
std::optional<Cell> join(const Atoms& atoms, const Cell& a, const Cell& b);
// Joins cells until no two join.
std::vector<Cell> coalesce(const Atoms& atoms, std::vector<Cell> cells);
// For each of the `thin` cells, by number, the other cells that it lies within one step of.
std::vector<std::vector<int>> neighbours(const Atoms& atoms, const std::vector<Cell>& cells,
                                         const std::vector<int>& thin);

// On the cell, the atom in `column` equals form / divisor, a form over earlier atoms that have no relation.
struct Relation {
    int column;
    Row form;
    Int divisor;
};
// The cell's equalities, and those of the floors in `columns` that are affine on it.
std::vector<Relation> relations(const Atoms& atoms, const Cell& cell, const std::vector<int>& columns);

}  // namespace barvinok
