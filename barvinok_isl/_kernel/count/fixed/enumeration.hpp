// Counting point by point, for polytopes that have few.
//
// Method. Reduce the lattice basis to the polytope's shape, as in Lenstra's (1983) integer programming, so that it is
// narrow along the first coordinates. Then fix one coordinate at a time; the last is counted, not visited. The late
// coordinates are bounded by projections (Fourier and Motzkin) while those stay short; the early ones by combinations
// of rows that a Slice proposes. Those bounds only prune: each original row is applied at its last coordinate.
// enumeration.cpp makes the plan, and lifting.hpp follows it.
#pragma once
#include <functional>

#include "fixed/slice.hpp"

namespace barvinok {

class Enumeration {
public:
    // Called with (1, x_1, ..., x_(d-1)) in the fitted coordinates, and the range of x_d there, which is not empty.
    using Visitor = std::function<void(int worker, const Word* point, Word low, Word high)>;

    // The rows are of one length, and bound a non-empty polytope. The affine `forms` are of that length too.
    explicit Enumeration(Rows rows, Rows forms = {});
    // Knuth's (1975) estimate, from random descents, of the base-2 logarithm of the row evaluations that count() needs.
    double log2_work() const;
    Int count(int threads) const;

    // The forms given, in the fitted coordinates.
    const Rows& forms() const { return forms_; }
    bool in_words() const { return words_; }
    // Visits every point once. Precondition: in_words().
    void each_run(int threads, const Visitor& visit) const;

private:
    void move_to_origin(Rows& rows, Tableau polytope);
    void project(const Rows& rows);
    bool fits_words(const Row& row) const;
    template <class T>
    class Lifting;
    template <class T>
    double sampled_work() const;
    template <class T>
    Int walk(int threads, const Visitor* visit) const;

    int d_;
    int guided_ = 0;  // the coordinates up to `guided_` have no projection
    bool empty_ = false;
    bool words_ = true;         // no row's value can overflow a word anywhere in the box
    Row sizes_;                 // coordinate k runs within [0, sizes_[k]]
    std::vector<Rows> levels_;  // level k: rows over the first k coordinates that bound the last of them
    Rows balanced_;             // the rows, each scaled so that all slacks have about the same range
    Rows forms_;
    Slice whole_;
};

}  // namespace barvinok
