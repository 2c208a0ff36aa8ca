// Exact linear programming, on a simplex tableau without fractions.
//
// Row i says: denominator * value = entry 0 + sum of entry j * column j. The first rows are the variables; the others
// are slacks, which stay >= 0, as do the columns that are slacks. The current point has all columns at 0.
// After add({-1, 2}) and add({3, -1}), which say s0 = 2x - 1 >= 0 and s1 = 3 - x >= 0, the one column is s0:
//
//     2 x  = 1 + s0
//     2 s1 = 5 - s0
//
// Method: Edmonds's (1967) integer pivots. Every entry is a minor of the constraints, and the denominator is the
// determinant of those in the columns, so each division is exact and no entry grows beyond Hadamard's bound.
// The queries move the current point, and so are not const. No form is longer than variables() + 1.
// tableau.cpp has the pivots, and simplex.cpp the searches made of them.
#pragma once
#include <optional>

#include "arithmetic/rows.hpp"

namespace barvinok {

struct Ratio {
    Int top;
    Int bottom;  // positive
    Int floor() const { return floor_div(top, bottom); }
    Int ceil() const { return ceil_div(top, bottom); }
};

class Tableau {
public:
    static constexpr int FREE = -1;  // the label of a variable, in a row or a column

    Tableau() = default;
    explicit Tableau(int variables);

    int variables() const { return width_ - 1; }
    int rows() const { return row_label_.size(); }
    // Up to this many constraints, one linear program for each is cheap: a box has 2d, a tiled nest about 4d.
    std::size_t few_rows() const { return 4 * variables() + 40; }
    const Int& denominator() const { return denominator_; }
    Entries operator[](int row) const { return {&entries_[std::size_t(row) * width_], std::size_t(width_)}; }
    // Constraints are labelled 0, 1, ... in the order of their arrival.
    int row_label(int row) const { return row_label_[row]; }
    int column_label(int column) const { return column_label_[column]; }
    int next_label() const { return labels_; }
    // Whether the polyhedron holds no line. Then the current point is a vertex.
    bool pointed() const;
    // The first entries of the current point, homogeneous: the denominator comes first.
    Row point(std::size_t entries) const;

    // Adds form >= 0. After false (no rational point is left) the tableau is of no further use.
    bool add(Entries form);
    bool add_all(const Rows& forms);
    // Adds a slack row and leaves it as it is, negative or not.
    int append(Entries form);
    // Exchanges a row with a column in which it is not zero.
    void pivot(int row, int column);
    // Pivots a slack into a free column, whose variable keeps its own row.
    void enter(int row, int column) {
        pivot(row, column);
        remove(row);
    }

    std::optional<Ratio> maximum(Entries form);   // nothing when unbounded
    bool reaches(Entries form, const Int& goal);  // whether form >= goal somewhere
    bool exceeds_zero(Entries form);              // whether form > 0 somewhere
    // Whether form >= 0 holds throughout; with `integers`, whether form > -1 does.
    bool implies(const Row& form, bool integers);
    // Drops a constraint if the others imply it.
    bool drop_if_implied(int label, bool integers);
    // Of the constraints wanted, by label, the one with the least slack at the current point; or -1.
    int nearest(const std::vector<bool>& wanted) const;
    // False only if branching, within `nodes` steps, proves that there is no integer point.
    bool may_hold_integer_point(int& nodes) const;

    // For the polyhedron with constraint i relaxed by eps^i: the sign of the eps part of a row's slack,
    int perturbation_sign(int row) const;
    // and the row that first turns zero when a column grows (-1 if none does).
    int relaxed_blocker(int column) const;
    // Renames the constraints so that the columns come last, which makes this basis a vertex of the relaxed
    // polyhedron. Returns the old label of each new one.
    std::vector<int> relabel_as_vertex();

private:
    enum class Outcome { reached, optimal, unbounded };
    Int* at(int row) { return &entries_[std::size_t(row) * width_]; }
    int row_of(int label) const;
    bool is_broken(const Int& value, bool integers) const {
        return integers ? value <= -denominator_ : value.sign() < 0;
    }
    // The slack that first turns zero as a column moves in this direction, or -1. Ties go to the least label.
    int blocker(int column, int direction, int ignored) const;
    int compare_ratios(int a, int b, int entry, int column) const;
    template <class Done>
    Outcome climb(int row, int direction, Done done);
    template <class Done>
    Outcome climb_form(Entries form, int direction, Done done, Ratio* value = nullptr);
    bool restore(int row);
    void remove(int row);

    int width_ = 1;
    int labels_ = 0;
    Int denominator_ = 1;
    Row entries_;
    std::vector<int> row_label_;
    std::vector<int> column_label_;
};

// Whether rows >= 0 bound the variables from column `first` on, whatever the values of the others.
bool is_bounded(const Rows& rows, std::size_t first);

}  // namespace barvinok
