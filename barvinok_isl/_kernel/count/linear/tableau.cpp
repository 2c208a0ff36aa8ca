#include "linear/tableau.hpp"

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

Shortcut pivot_in_words("tableau: pivot in words", "each quotient is multiplied back, and goes to GMP if that fails");

// The sign of a b - c d.
int cross_sign(const Int& a, const Int& b, const Int& c, const Int& d) {
    if (!(a.small() && b.small() && c.small() && d.small()))
        return (a * b - c * d).sign();
    Wide difference = Wide(a.word()) * b.word() - Wide(c.word()) * d.word();
    return (difference > 0) - (difference < 0);
}

}  // namespace

Tableau::Tableau(int variables) : width_(variables + 1), row_label_(variables, FREE), column_label_(width_, FREE) {
    entries_.reserve(std::size_t(2 * variables + 6) * width_);
    entries_.resize(std::size_t(variables) * width_);
    for (int i = 0; i < variables; ++i)
        at(i)[i + 1] = 1;
}

bool Tableau::pointed() const {
    return std::find(column_label_.begin() + 1, column_label_.end(), FREE) == column_label_.end();
}

Row Tableau::point(std::size_t entries) const {
    Row result{denominator_};
    for (std::size_t j = 1; j < entries; ++j)
        result.push_back((*this)[j - 1][0]);
    return result;
}

int Tableau::append(Entries form) {
    assert(!form.empty() && is_zero(tail(form, width_)));
    const int row = rows();
    entries_.resize(entries_.size() + width_);
    row_label_.push_back(labels_++);
    Int* target = at(row);
    target[0] = form[0] * denominator_;
    for (std::size_t i = 1; i < form.size(); ++i) {
        if (!form[i])
            continue;
        const Int* source = at(i - 1);
        for (int j = 0; j < width_; ++j)
            if (source[j])
                target[j] += form[i] * source[j];
    }
    return row;
}

void Tableau::remove(int row) {
    std::swap_ranges(at(row), at(row) + (row + 1 < rows() ? width_ : 0), at(rows() - 1));
    row_label_[row] = row_label_.back();
    row_label_.pop_back();
    entries_.resize(entries_.size() - width_);
}

void Tableau::pivot(int row, int column) {
    // Solve the pivot row for the column; then entry <- (entry * new denominator + its column * solved row) / old.
    Int* solved = at(row);
    assert(column >= 1 && solved[column]);
    const bool flip = solved[column].sign() > 0;
    Int next = abs(solved[column]);
    solved[column] = -denominator_;
    bool words = next.small() && denominator_.small();
    const bool same = next == denominator_;  // then zeros in the solved row or the column change nothing
    for (int j = 0; j < width_; ++j) {
        if (flip)
            solved[j] = -solved[j];
        words &= solved[j].small();
    }
    const Word old = pivot_in_words.when(words) ? denominator_.word() : 1;
    Divisor divisor(old);
    long work = 0;
    for (int i = 0; i < rows(); ++i) {
        Int* target = at(i);
        if (i == row || (same && !target[column]))
            continue;
        Int factor = std::move(target[column]);
        bool quick = words && factor.small();
        for (int j = 0; j < width_; ++j) {
            if (same && !solved[j])
                continue;
            if (quick && target[j].small()) {
                Wide top = Wide(target[j].word()) * next.word() + Wide(factor.word()) * solved[j].word();
                if (Word quotient = divisor.quotient(top); Wide(quotient) * old == top) {
                    target[j] = quotient;
                    continue;
                }
            }
            target[j] = cross_div(target[j], next, -factor, solved[j], denominator_);
            work += 20 + next.bit_length() / 8;
        }
        work += width_;
    }
    denominator_ = std::move(next);
    std::swap(row_label_[row], column_label_[column]);
    Watch::spend(work + 20);
}

// Compares entry / |column's entry| of rows a and b, whose entries in the column have one sign.
int Tableau::compare_ratios(int a, int b, int entry, int column) const {
    Entries x = (*this)[a];
    Entries y = (*this)[b];
    return cross_sign(x[entry], y[column], y[entry], x[column]) * x[column].sign();
}

int Tableau::blocker(int column, int direction, int ignored) const {
    int best = -1;
    for (int i = variables(); i < rows(); ++i) {
        if (i == ignored || (*this)[i][column].sign() != -direction)
            continue;
        int order = best < 0 ? -1 : compare_ratios(i, best, 0, column);
        if (order < 0 || (order == 0 && row_label_[i] < row_label_[best]))
            best = i;
    }
    return best;
}

// A slack's eps part is denominator * eps^(its label) - sum of entry j * eps^(label of column j).
int Tableau::perturbation_sign(int row) const {
    int first = row_label_[row];
    int sign = 1;
    for (int j = 1; j < width_; ++j) {
        if (!(*this)[row][j] || column_label_[j] == FREE || column_label_[j] >= first)
            continue;
        first = column_label_[j];
        sign = -(*this)[row][j].sign();
    }
    return sign;
}

// The lexicographic ratio test: of two rows that tie at eps = 0, the lowest power of eps in which they differ decides.
int Tableau::relaxed_blocker(int column) const {
    assert(pointed());
    int best = -1;
    for (int i = variables(); i < rows(); ++i) {
        if ((*this)[i][column].sign() >= 0)
            continue;
        int order = best < 0 ? -1 : compare_ratios(i, best, 0, column);
        if (order == 0) {
            int first = std::min(row_label_[i], row_label_[best]);
            order = first == row_label_[i] ? 1 : -1;
            for (int j = 1; j < width_; ++j) {
                if (column_label_[j] > first)
                    continue;
                if (int differs = compare_ratios(i, best, j, column)) {
                    first = column_label_[j];
                    order = -differs;
                }
            }
        }
        if (order < 0)
            best = i;
    }
    return best;
}

std::vector<int> Tableau::relabel_as_vertex() {
    assert(pointed());
    std::vector<int> old(row_label_.begin() + variables(), row_label_.end());
    std::sort(old.begin(), old.end());
    for (int i = variables(); i < rows(); ++i)
        row_label_[i] = std::lower_bound(old.begin(), old.end(), row_label_[i]) - old.begin();
    for (int j = 1; j < width_; ++j)
        old.push_back(std::exchange(column_label_[j], old.size()));
    labels_ = old.size();
    return old;
}

}  // namespace barvinok
