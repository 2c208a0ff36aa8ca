// Bounds on the number of lines in a patch, for all accesses x in a box.
//
// A patch is a convex part of a window: a polytope of line starts e, whose facets move with x. Its lines are its points
// whose address is a multiple of the line. The box is counted in steps t from its least corner, and the patch is moved
// so that one corner stands still, e = e' + A t: what only slides with t then no longer depends on it. Putting each
// facet at its outermost, and at its innermost, position over the box gives two fixed polytopes that hold the patch
// between them. Their points are tallied by residue, and the extremes are taken over the residues that A t can have.
// If the box is one point, the two bounds are equal.
#pragma once
#include <optional>

#include "scan.hpp"

namespace cache {

struct Patch {
    Rows rows;    // Over x, then e.
    Box bounds;   // Of e, whatever x.
    Row weights;  // The address of e, modulo `line`: one weight a variable.
    Int line;
    int column;  // The variable of e that runs along a row. Its weight is 1.
};

// What leaves the most doubt about a count, and so is the best thing to split the box by.
struct Doubt {
    double lines = 0;
    Row form;         // Over the steps t.
    Int modulus = 0;  // If not 0, only the residue of the form matters.
    Int margin = 0;   // If not 0, the form matters only within this distance of its least value.
};

class PatchCounter {
public:
    explicit PatchCounter(const Stop& stop) : stop_(stop) {}
    // Both bounds are cut off at `cap`. `worst` is replaced if this patch has a greater doubt.
    Range lines(const Patch& patch, const Box& box, Int cap, Doubt& worst);
    // The lines gained in `patch.line` steps of a coordinate, if that is plainly the same all over the box: the
    // coordinate moves no facet, or only the end of a prism whose cross-section is fixed.
    std::optional<Int> growth(const Patch& patch, const Box& box, int coordinate, Int cap);

private:
    bool enclose(const Patch& patch, const Box& box);
    void anchor(const Patch& patch, int variable, int row);
    int anchor_row(const Patch& patch, int variable);
    void put_facets_innermost();
    Range tally(const Patch& patch, const Box& bounds, Int cap);
    void blame_facet(Int lines, Doubt& worst) const;

    const Stop& stop_;
    Box steps_;    // The box, in t.
    Rows moving_;  // The constant and the terms in t of each row, once the patch is anchored.
    Rows fixed_;   // The rows over e', with the facets put at one extreme.
    Box offsets_;  // The range of each row of `moving_`.
    Box outer_;    // Holds e' for every t.
    Box inner_;
    Row middle_;            // Of e', at the middle of the box.
    Row shift_;             // The address of A t, modulo the line.
    Int residue_step_ = 1;  // That address is a multiple of this.
    Doubt rounding_;        // Keeps a floor from sliding along, unless its modulus is 0.
    Row form_;
    Row anchor_;
    Row tallies_;
    Scan scan_;
};

}  // namespace cache
