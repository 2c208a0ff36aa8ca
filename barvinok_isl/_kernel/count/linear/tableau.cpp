#include "linear/tableau.hpp"

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// The sign of a b - c d.
int cross_sign(const Int& a, const Int& b, const Int& c, const Int& d) {
    if (!(a.small() && b.small() && c.small() && d.small())) return (a * b - c * d).sign();
    Wide difference = Wide(a.word()) * b.word() - Wide(c.word()) * d.word();
    return (difference > 0) - (difference < 0);
}

}  // namespace

Tableau::Tableau(int variables) : width_(variables + 1), row_label_(variables, FREE), column_label_(width_, FREE) {
    entries_.reserve(std::size_t(2 * variables + 6) * width_);
    entries_.resize(std::size_t(variables) * width_);
    for (int i = 0; i < variables; ++i) at(i)[i + 1] = 1;
}

bool Tableau::pointed() const {
    return std::find(column_label_.begin() + 1, column_label_.end(), FREE) == column_label_.end();
}

int Tableau::append(Entries form) {
    int row = rows();
    entries_.resize(entries_.size() + width_);
    row_label_.push_back(labels_++);
    Int* target = at(row);
    target[0] = form[0] * denominator_;
    for (std::size_t i = 1; i < form.size(); ++i) {
        if (!form[i]) continue;
        const Int* source = at(i - 1);
        for (int j = 0; j < width_; ++j)
            if (source[j]) target[j] += form[i] * source[j];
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
    bool flip = solved[column].sign() > 0;
    Int next = abs(solved[column]);
    solved[column] = -denominator_;
    bool words = next.small() && denominator_.small(), same = next == denominator_;
    for (int j = 0; j < width_; ++j) {
        if (flip) solved[j] = -solved[j];
        words &= solved[j].small();
    }
    Word old = words ? denominator_.word() : 1;
    Divisor divisor(old);
    long work = 0;
    for (int i = 0; i < rows(); ++i) {
        Int* target = at(i);
        if (i == row || (same && !target[column])) continue;
        Int factor = std::move(target[column]);
        bool quick = words && factor.small();
        for (int j = 0; j < width_; ++j) {
            if (same && !solved[j]) continue;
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

// Compares entry / |column's entry| of rows a and b.
int Tableau::compare_ratios(int a, int b, int entry, int column) const {
    Entries x = (*this)[a], y = (*this)[b];
    return cross_sign(x[entry], y[column], y[entry], x[column]) * x[column].sign();
}

int Tableau::blocker(int column, int direction, int ignored) const {
    int best = -1;
    for (int i = variables(); i < rows(); ++i) {
        if (i == ignored || (*this)[i][column].sign() != -direction) continue;
        int order = best < 0 ? -1 : compare_ratios(i, best, 0, column);
        if (order < 0 || (order == 0 && row_label_[i] < row_label_[best])) best = i;
    }
    return best;
}

// The simplex method on direction * row, whose own sign is no constraint, until done(row's constant) holds.
template <class Done>
Tableau::Outcome Tableau::climb(int row, int direction, Done done) {
    for (int stalls = 0; !done(at(row)[0]);) {
        const Int* objective = at(row);
        int column = 0;
        // The steepest column, but Bland's rule, which cannot cycle, once the value stalls.
        bool bland = stalls > width_;
        for (int j = 1; j < width_; ++j) {
            if (!objective[j]) continue;
            if (column_label_[j] == FREE) return Outcome::unbounded;
            if (objective[j].sign() != direction) continue;
            if (!column || (bland ? column_label_[j] < column_label_[column]
                                  : (objective[j] - objective[column]).sign() == direction))
                column = j;
        }
        if (!column) return Outcome::optimal;
        int leaving = blocker(column, 1, row);
        if (leaving < 0) return Outcome::unbounded;
        stalls = at(leaving)[0] ? 0 : stalls + 1;
        pivot(leaving, column);
    }
    return Outcome::reached;
}

bool Tableau::add(Entries form) {
    int row = append(form);
    // Slack rows are zero in the free columns, so a pivot there disturbs none of them.
    for (int j = 1; j < width_; ++j) {
        if (column_label_[j] != FREE || !at(row)[j]) continue;
        enter(row, j);
        return true;
    }
    return restore(row);
}

// Raises a slack to 0 or more, if the others allow it.
bool Tableau::restore(int row) {
    Outcome outcome = climb(row, 1, [](const Int& value) { return value.sign() >= 0; });
    if (outcome != Outcome::unbounded) return outcome == Outcome::reached;
    for (int j = 1;; ++j) {
        if (at(row)[j].sign() <= 0 || blocker(j, 1, row) >= 0) continue;
        pivot(row, j);
        return true;
    }
}

bool Tableau::add_all(const Rows& forms) {
    return std::all_of(forms.begin(), forms.end(), [&](const Row& form) { return add(form); });
}

template <class Done>
Tableau::Outcome Tableau::climb_form(Entries form, int direction, Done done, Ratio* value) {
    int row = append(form);
    Outcome outcome = climb(row, direction, done);
    if (value) *value = {at(row)[0], denominator_};
    remove(row);
    --labels_;
    return outcome;
}

std::optional<Ratio> Tableau::maximum(Entries form) {
    Ratio value;
    if (climb_form(form, 1, [](const Int&) { return false; }, &value) == Outcome::unbounded) return std::nullopt;
    return value;
}

bool Tableau::reaches(Entries form, const Int& goal) {
    return climb_form(form, 1, [&](const Int& value) { return value >= goal * denominator_; }) != Outcome::optimal;
}

bool Tableau::exceeds_zero(Entries form) {
    return climb_form(form, 1, [](const Int& value) { return value.sign() > 0; }) != Outcome::optimal;
}

bool Tableau::implies(const Row& form, bool integers) {
    auto broken = [&](const Int& value) { return integers ? value <= -denominator_ : value.sign() < 0; };
    return climb_form(form, -1, broken) == Outcome::optimal;
}

int Tableau::row_of(int label) const {
    auto place = std::find(row_label_.begin(), row_label_.end(), label);
    return place == row_label_.end() ? -1 : place - row_label_.begin();
}

bool Tableau::drop_if_implied(int label, bool integers) {
    auto broken = [&](const Int& value) { return integers ? value <= -denominator_ : value.sign() < 0; };
    int row = row_of(label);
    if (row < 0) {
        int column = std::find(column_label_.begin(), column_label_.end(), label) - column_label_.begin();
        row = blocker(column, -1, -1);
        if (row < 0 || broken(-floor_div(at(row)[0] * denominator_, at(row)[column]))) return false;
        pivot(row, column);
    }
    bool implied = climb(row, -1, broken) == Outcome::optimal;
    if (implied) remove(row);
    else restore(row);
    return implied;
}

int Tableau::nearest(const std::vector<bool>& wanted) const {
    for (int label : column_label_)
        if (label != FREE && wanted[label]) return label;
    int best = -1;
    for (int i = variables(); i < rows(); ++i)
        if (wanted[row_label_[i]] && (best < 0 || (*this)[i][0] < (*this)[best][0])) best = i;
    return best < 0 ? -1 : row_label_[best];
}

bool Tableau::may_hold_integer_point(int& nodes) const {
    for (int i = 0; i < variables(); ++i) {
        if (denominator_ == 1 || !floor_mod((*this)[i][0], denominator_)) continue;
        if (--nodes < 0) return true;
        Row above(i + 2);
        above[0] = -ceil_div((*this)[i][0], denominator_), above[i + 1] = 1;
        for (const Row& side : {above, complement(above)})
            if (Tableau branch = *this; branch.add(side) && branch.may_hold_integer_point(nodes)) return true;
        return false;
    }
    return true;
}

// A slack's eps part is denominator * eps^(its label) - sum of entry j * eps^(label of column j).
int Tableau::perturbation_sign(int row) const {
    int first = row_label_[row], sign = 1;
    for (int j = 1; j < width_; ++j)
        if ((*this)[row][j] && column_label_[j] != FREE && column_label_[j] < first)
            first = column_label_[j], sign = -(*this)[row][j].sign();
    return sign;
}

int Tableau::relaxed_blocker(int column) const {
    int best = -1;
    for (int i = variables(); i < rows(); ++i) {
        if ((*this)[i][column].sign() >= 0) continue;
        int order = best < 0 ? -1 : compare_ratios(i, best, 0, column);
        if (order == 0) {
            int first = std::min(row_label_[i], row_label_[best]);
            order = first == row_label_[i] ? 1 : -1;
            for (int j = 1; j < width_; ++j) {
                if (column_label_[j] > first) continue;
                if (int differs = compare_ratios(i, best, j, column)) first = column_label_[j], order = -differs;
            }
        }
        if (order < 0) best = i;
    }
    return best;
}

std::vector<int> Tableau::relabel_as_vertex() {
    std::vector<int> old(row_label_.begin() + variables(), row_label_.end());
    std::sort(old.begin(), old.end());
    for (int i = variables(); i < rows(); ++i)
        row_label_[i] = std::lower_bound(old.begin(), old.end(), row_label_[i]) - old.begin();
    for (int j = 1; j < width_; ++j) old.push_back(std::exchange(column_label_[j], old.size()));
    labels_ = old.size();
    return old;
}

bool is_bounded(const Rows& rows, std::size_t first) {
    Tableau directions(widest(rows, first) - first);
    Row total(1);
    for (const Row& row : rows) {
        Row linear(row.begin() + first - 1, row.end());
        linear[0] = 0;
        directions.add(linear);
        add_multiple(total, 1, linear);
    }
    return directions.pointed() && !directions.reaches(total, 1);
}

}  // namespace barvinok
