// The dense table of partial_sums.hpp, and the step that takes it past one variable.
#pragma once
#include <memory>

#include "tables/boxed.hpp"

namespace barvinok {

// One row in one step: its partial sums before and after, and the variable's coefficient.
struct Axis {
    Span before;
    Span after;
    Word step = 0;
};

// Entries are whole numbers of `limbs` words, in row-major order. It starts as the single entry 1.
class SumTable {
public:
    SumTable(std::size_t most_words, int threads);

    // next[t] = the sum of table[t - x * steps] over 0 <= x <= size.
    // Preconditions: the spans before are those after the last step, but for spans of one value; the next table fits
    // `most_words`; and the sum of all its entries fits `limbs` words, which are no fewer than last time.
    void advance(const std::vector<Axis>& axes, Word size, int limbs);
    // Precondition: one entry is left.
    Int only_entry() const;

private:
    void accumulate(std::size_t distance);

    std::unique_ptr<mp_limb_t[]> entries_;
    std::unique_ptr<mp_limb_t[]> spare_;
    std::size_t cells_ = 1;
    int limbs_ = 1;
    int threads_;
};

}  // namespace barvinok
