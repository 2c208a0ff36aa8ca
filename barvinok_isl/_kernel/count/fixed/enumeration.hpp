// Counting point by point, for polytopes that have few: reduce the basis to the polytope's shape, then lift one
// coordinate at a time. The last coordinate is counted, not visited. The late coordinates are bounded by projections
// (Fourier and Motzkin) while those stay short; the early ones by combinations of rows that a Slice proposes.
#pragma once
#include "fixed/slice.hpp"

namespace barvinok {

class Enumeration {
public:
    // The rows are of one length, and bound a non-empty polytope.
    explicit Enumeration(Rows rows);
    // Knuth's estimate, from random descents, of the base-2 logarithm of the row evaluations that count() needs.
    double log2_work() const;
    Int count(int threads) const;

private:
    void project(const Rows& rows);
    bool fits_words(const Row& row) const;
    template <class T>
    class Lifting;
    template <class T>
    double sampled_work() const;

    int d_, guided_ = 0;  // the coordinates up to `guided_` have no projection
    bool empty_ = false, words_ = true;
    Row sizes_;                 // coordinate k runs within [0, sizes_[k]]
    std::vector<Rows> levels_;  // level k: rows over the first k coordinates that bound the last of them
    Rows balanced_;             // the rows, each scaled so that all slacks have about the same range
    Slice whole_;
};

}  // namespace barvinok
