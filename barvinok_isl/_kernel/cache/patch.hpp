// Bounds on the number of lines in a patch, for all accesses x in a box.
//
// A patch is a convex part of a window: a polytope of line starts e, whose facets move with x. Its lines are its points
// whose address is a multiple of the line. The patch is first moved so that one corner stands still, e = e' + A x: what
// only slides with x then no longer depends on it. Putting each facet at its outermost, and at its innermost, position
// over the box gives two fixed polytopes that hold it between them. Their points are tallied by residue, and the
// extremes are taken over the residues that A x can have. If the box is one point, the two bounds are equal.
#pragma once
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
    Row form;         // One coefficient a variable of x.
    Int modulus = 0;  // If not 0, only the residue of the form matters.
};

class PatchCounter {
public:
    explicit PatchCounter(const Stop& stop) : stop_(stop) {}
    // Both bounds are cut off at `cap`. `worst` is replaced if this patch has a greater doubt.
    Range lines(const Patch& patch, const Box& box, Int cap, Doubt& worst);

private:
    void anchor(const Patch& patch, const Box& box);
    int anchor_row(const Patch& patch, const Box& box, int variable);
    void find_residues(const Patch& patch, const Box& box);
    Range tally(const Patch& patch, const Box& bounds, Int cap);
    void blame_facet(const Box& box, Int lines, Doubt& worst) const;

    const Stop& stop_;
    Rows moving_;  // The constant and the terms in x of each row, once the patch is anchored.
    Rows fixed_;   // The rows over e', with the facets put at one extreme.
    Box offsets_;  // The range of each row of `moving_`.
    Box outer_;
    Box inner_;
    Row middle_;  // Of the box, then of the patch there.
    Row shift_;   // The address of A x, modulo the line.
    Row form_;
    Int residue_step_ = 1;  // The address of A x is form_[0], plus any multiple of this.
    Row anchor_;
    Row tallies_;
    Scan scan_;
};

}  // namespace cache
