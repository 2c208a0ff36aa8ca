// The simplex method on a Tableau: feasibility, optima, implied constraints, and a little branching.
#include "linear/tableau.hpp"

namespace barvinok {
namespace {

Shortcut blands_rule("simplex: Bland's rule after stalls",
                     "with ties to the least label in the ratio test, it cannot cycle");
Shortcut branching_cut_short("simplex: branching cut short", "callers cope with a region that has no integer point");

}  // namespace

// The simplex method on direction * row, whose own sign is no constraint, until done(row's constant) holds.
template <class Done>
Tableau::Outcome Tableau::climb(int row, int direction, Done done) {
    for (int stalls = 0; !done(at(row)[0]);) {
        const Int* objective = at(row);
        int column = 0;
        // The steepest column, but Bland's rule, which cannot cycle, once the value stalls.
        const bool bland = blands_rule.when(stalls > width_);
        for (int j = 1; j < width_; ++j) {
            if (!objective[j])
                continue;
            if (column_label_[j] == FREE)
                return Outcome::unbounded;
            if (objective[j].sign() != direction)
                continue;
            if (!column || (bland ? column_label_[j] < column_label_[column]
                                  : (objective[j] - objective[column]).sign() == direction))
                column = j;
        }
        if (!column)
            return Outcome::optimal;
        int leaving = blocker(column, 1, row);
        if (leaving < 0)
            return Outcome::unbounded;
        stalls = at(leaving)[0] ? 0 : stalls + 1;
        pivot(leaving, column);
    }
    return Outcome::reached;
}

bool Tableau::add(Entries form) {
    int row = append(form);
    // Slack rows are zero in the free columns, so a pivot there disturbs none of them.
    for (int j = 1; j < width_; ++j) {
        if (column_label_[j] != FREE || !at(row)[j])
            continue;
        enter(row, j);
        return true;
    }
    return restore(row);
}

// Raises a slack to 0 or more, if the others allow it.
bool Tableau::restore(int row) {
    Outcome outcome = climb(row, 1, [](const Int& value) { return value.sign() >= 0; });
    if (outcome != Outcome::unbounded)
        return outcome == Outcome::reached;
    for (int j = 1;; ++j) {
        if (at(row)[j].sign() <= 0 || blocker(j, 1, row) >= 0)
            continue;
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
    if (value)
        *value = {at(row)[0], denominator_};
    remove(row);
    --labels_;
    return outcome;
}

std::optional<Ratio> Tableau::maximum(Entries form) {
    Ratio value;
    if (climb_form(form, 1, [](const Int&) { return false; }, &value) == Outcome::unbounded)
        return std::nullopt;
    return value;
}

bool Tableau::reaches(Entries form, const Int& goal) {
    return climb_form(form, 1, [&](const Int& value) { return value >= goal * denominator_; }) != Outcome::optimal;
}

bool Tableau::exceeds_zero(Entries form) {
    return climb_form(form, 1, [](const Int& value) { return value.sign() > 0; }) != Outcome::optimal;
}

bool Tableau::implies(const Row& form, bool integers) {
    auto broken = [&](const Int& value) { return is_broken(value, integers); };
    return climb_form(form, -1, broken) == Outcome::optimal;
}

int Tableau::row_of(int label) const {
    auto place = std::find(row_label_.begin(), row_label_.end(), label);
    return place == row_label_.end() ? -1 : place - row_label_.begin();
}

bool Tableau::drop_if_implied(int label, bool integers) {
    auto broken = [&](const Int& value) { return is_broken(value, integers); };
    int row = row_of(label);
    if (row < 0) {
        int column = std::find(column_label_.begin(), column_label_.end(), label) - column_label_.begin();
        row = blocker(column, -1, -1);
        if (row < 0 || broken(-floor_div(at(row)[0] * denominator_, at(row)[column])))
            return false;
        pivot(row, column);
    }
    bool implied = climb(row, -1, broken) == Outcome::optimal;
    if (implied)
        remove(row);
    else
        restore(row);
    return implied;
}

int Tableau::nearest(const std::vector<bool>& wanted) const {
    for (int label : column_label_)
        if (label != FREE && wanted[label])
            return label;
    int best = -1;
    for (int i = variables(); i < rows(); ++i)
        if (wanted[row_label_[i]] && (best < 0 || (*this)[i][0] < (*this)[best][0]))
            best = i;
    return best < 0 ? -1 : row_label_[best];
}

bool Tableau::may_hold_integer_point(int& nodes) const {
    for (int i = 0; i < variables(); ++i) {
        if (denominator_ == 1 || !floor_mod((*this)[i][0], denominator_))
            continue;
        if (branching_cut_short.when(--nodes < 0))
            return true;
        Row above(i + 2);
        above[0] = -ceil_div((*this)[i][0], denominator_);
        above[i + 1] = 1;
        for (const Row& side : {above, complement(above)})
            if (Tableau branch = *this; branch.add(side) && branch.may_hold_integer_point(nodes))
                return true;
        return false;
    }
    return true;
}

// They do if the cone of the rows' linear parts is {0}: it holds no line, and the sum of the rows is 0 all over it.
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
