// isl's extended PolyLib text: by far its quickest way to hand over constraints, and to take them.
//
// The number of disjuncts comes first. Each has a line with its numbers of rows, columns, outputs, inputs, local
// variables and parameters. A row is 0 for an equality or 1 for an inequality, the coefficients in that order, and
// the constant.
#pragma once
#include <string_view>

#include "parametric/reduction.hpp"

namespace barvinok {

// The disjuncts of a set or map. Parameters, then a map's inputs, become atoms, or take the `values` given;
// the variables are the outputs, then the local variables.
std::vector<Polyhedron> read_polylib(std::string_view text, const std::optional<Row>& values);

// The union of cells, with the last `variables` parameters as set variables and floors as local variables.
std::string write_polylib(const Atoms& atoms, const std::vector<Cell>& cells, int variables);

}  // namespace barvinok
