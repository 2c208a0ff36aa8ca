#include "fixed/slice.hpp"

#include <cmath>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {
// Slacks range up to about 1. An entry below this is taken for a rounding error, and is never a pivot.
constexpr double TINY = 1e-9;
}  // namespace

Slice::Slice(const Tableau& polytope, const Int& longest, int tracked)
    : width_(polytope.variables() + 1), tracked_(tracked) {
    assert(polytope.pointed() && 1 <= tracked && tracked < width_);
    const Int& denominator = polytope.denominator();
    for (int j = 0; j < width_; ++j)
        column_label_.push_back(polytope.column_label(j));
    for (int i = 0; i < polytope.rows(); ++i) {
        const bool slack = i >= polytope.variables();
        if (!slack && i >= tracked)
            continue;
        row_label_.push_back(polytope.row_label(i));
        // Slacks are measured in units of `longest`. A little extra room, unlike for each, prevents stalling.
        const double room = slack ? TINY * (10 + scramble(i) % 1000 / 10.0) : 0;
        entries_.push_back(ratio(polytope[i][0], slack ? denominator * longest : denominator) + room);
        for (int j = 1; j < width_; ++j)
            entries_.push_back(ratio(slack ? polytope[i][j] : polytope[i][j] * longest, denominator));
    }
}

int Slice::steepest(int direction) const {
    int best = 0;
    double most = TINY;
    for (int j = 1; j < width_; ++j) {
        if (entries_[j] * direction > most) {
            most = entries_[j] * direction;
            best = j;
        }
    }
    return best;
}

int Slice::blocker(int column, double& step) const {
    int best = -1;
    double room = 1;  // of the best row, which turns zero after a step of room / rate
    double rate = 0;
    for (int i = tracked_; i < rows(); ++i) {
        const double* row = &entries_[std::size_t(i) * width_];
        const double left = std::max(row[0], 0.0) + TINY / 1000;
        if (-row[column] > TINY && left * rate < room * -row[column]) {
            room = left;
            rate = -row[column];
            best = i;
        }
    }
    step = best < 0 ? INFINITY : room / rate;
    return best;
}

void Slice::pivot(int row, int column) {
    const int width = width_;
    double* __restrict solved = at(row);
    const double scale = -1 / solved[column];
    solved[column] = -1;
    for (int j = 0; j < width; ++j)
        solved[j] *= scale;
    for (int i = 0; i < rows(); ++i) {
        if (i == row)
            continue;
        double* __restrict target = at(i);
        const double factor = target[column];
        for (int j = 0; j < width; ++j)
            target[j] += factor * solved[j];
        target[column] = factor * solved[column];
    }
    std::swap(row_label_[row], column_label_[column]);
    Watch::spend(entries_.size() / 2);
}

void Slice::climb(int direction) {
    for (int steps = most_steps(); steps > 0; --steps) {
        const int column = steepest(direction);
        if (!column)
            return;
        double step;
        const int row = blocker(column, step);
        if (row < 0)
            return;
        pivot(row, column);
    }
}

// Follows edges towards the value, until one crosses it. Failing that, the edge along which the coordinate moves most.
int Slice::crossing_column(double value) {
    for (int steps = most_steps(); steps > 0; --steps) {
        const double gap = value - entries_[0];
        const int column = steepest(gap > 0 ? 1 : -1);
        if (!column)
            break;
        double step;
        const int row = blocker(column, step);
        if (!(step * std::fabs(entries_[column]) < std::fabs(gap)))
            return column;
        pivot(row, column);
    }
    auto smaller = [](double a, double b) { return std::fabs(a) < std::fabs(b); };
    return std::max_element(at(0) + 1, at(0) + width_, smaller) - at(0);
}

void Slice::cut(double value, Slice& inner) {
    assert(tracked_ >= 1);
    const int column = crossing_column(value);
    // Solve the coordinate's row for the column, which becomes the last row; the last column takes its place.
    const int width = width_ - 1;
    inner.width_ = width;
    inner.tracked_ = tracked_ - 1;
    inner.entries_.resize(std::size_t(rows()) * width);
    inner.row_label_.assign(row_label_.begin() + 1, row_label_.end());
    inner.row_label_.push_back(column_label_[column]);
    inner.column_label_ = column_label_;
    inner.column_label_[column] = column_label_.back();
    inner.column_label_.pop_back();
    double* __restrict solved = inner.at(rows() - 1);
    const double scale = -1 / entries_[column];
    for (int j = 1; j < width; ++j)
        solved[j] = entries_[j == column ? width : j] * scale;
    solved[0] = (entries_[0] - value) * scale;
    for (int i = 1; i < rows(); ++i) {
        const double* __restrict source = at(i);
        double* __restrict target = inner.at(i - 1);
        for (int j = 0; j < width; ++j)
            target[j] = source[j] + source[column] * solved[j];
        if (column < width)
            target[column] = source[width] + source[column] * solved[column];
    }
}

}  // namespace barvinok
