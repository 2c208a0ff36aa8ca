// The simplex method in floating point, on the slice of a polytope where the first coordinates are fixed.
// It only proposes multipliers for the rows: whoever uses them derives the bound again, exactly.
//
// The layout is a Tableau's, with denominator 1. At an optimum the coordinate's row gives the multipliers, by duality.
// A slice starts from the basis of the slice around it, so a few pivots are enough. No error here can change a count.
#pragma once
#include "linear/tableau.hpp"

namespace barvinok {

class Slice {
public:
    Slice() = default;
    // The whole polytope, whose slacks are at most about `longest`. Only the first `tracked` coordinates get fixed.
    Slice(const Tableau& polytope, const Int& longest, int tracked);

    // Moves to the largest (direction 1) or the least (-1) value of the first free coordinate.
    void climb(int direction);
    // Column j, from 1 on, is the slack of row label(j); the first free coordinate grows by slope(j) along it.
    int columns() const { return width_ - 1; }
    int label(int column) const { return column_label_[column]; }
    double slope(int column) const { return entries_[column]; }
    // Makes `inner` the slice where the first free coordinate has this value.
    void cut(double value, Slice& inner);

private:
    double* at(int row) { return &entries_[std::size_t(row) * width_]; }
    int rows() const { return row_label_.size(); }
    // Rounding can make the method cycle, and a poor optimum only prunes less.
    int most_steps() const { return 4 * rows() + 20; }
    int crossing_column(double value);
    int steepest(int direction) const;
    int blocker(int column, double& step) const;
    void pivot(int row, int column);

    int width_ = 1;
    int tracked_ = 0;
    std::vector<double> entries_;  // the tracked coordinates' rows, then the slacks'
    std::vector<int> row_label_;
    std::vector<int> column_label_;
};

}  // namespace barvinok
