// Boxes of integer points, inequalities on them, and interval arithmetic between the two.
#pragma once
#include <algorithm>
#include <cstdlib>
#include <span>

#include "numbers.hpp"

namespace cache {

// low, low + step, ..., high.
struct Range {
    Int low;
    Int high;
    Int step = 1;

    bool fixed() const { return low == high; }
    Int width() const { return subtract(high, low); }
    Int size() const { return add(floor_divide(width(), step), 1); }
    Int middle() const { return low + (size() - 1) / 2 * step; }
};

using Box = std::vector<Range>;

// Inequalities `row >= 0` of one length, in one allocation.
class Rows {
public:
    explicit Rows(int variables = 0) : width_(variables + 1) {}
    // The entries are then undefined.
    void reset(int variables, int count) {
        width_ = variables + 1;
        count_ = count;
        entries_.resize(width_ * count_);
    }
    int size() const { return count_; }
    int variables() const { return width_ - 1; }
    Int* operator[](int row) { return entries_.data() + row * width_; }
    const Int* operator[](int row) const { return entries_.data() + row * width_; }
    // Appends a row of zeros.
    Int* append() {
        entries_.resize(entries_.size() + width_);
        return (*this)[count_++];
    }

private:
    int width_;
    int count_ = 0;
    std::vector<Int> entries_;
};

// The least and the greatest value of constant + coefficients . x on a box.
inline Range range_of(Int constant, const Int* coefficients, const Box& box) {
    Range range{constant, constant};
    for (std::size_t k = 0; k < box.size(); k++) {
        const Int factor = coefficients[k];
        if (factor == 0)
            continue;
        range.low = add_product(range.low, factor, factor > 0 ? box[k].low : box[k].high);
        range.high = add_product(range.high, factor, factor > 0 ? box[k].high : box[k].low);
    }
    return range;
}

// Shrinks the box without losing a solution of the rows. False means that there is none; true promises nothing.
inline bool tighten(const Rows& rows, Box& box) {
    // Bounds can creep by 1 a round around a cycle of rows, so they are not run to a fixed point.
    constexpr int most_rounds = 6;
    bool changed = true;
    for (int round = 0; changed && round < most_rounds; round++) {
        changed = false;
        for (int r = 0; r < rows.size(); r++) {
            const Int* row = rows[r];
            const Range values = range_of(row[0], row + 1, box);
            if (values.high < 0)
                return false;
            if (values.low >= 0)
                continue;
            for (std::size_t k = 0; k < box.size(); k++) {
                const Int factor = row[k + 1];
                Range& range = box[k];
                if (factor == 0 || multiply(std::abs(factor), range.width()) <= values.high)
                    continue;
                const Int reach = floor_divide(floor_divide(values.high, std::abs(factor)), range.step) * range.step;
                if (factor > 0) {
                    range.low = range.high - reach;
                } else {
                    range.high = range.low + reach;
                }
                changed = true;
            }
        }
    }
    return true;
}

}  // namespace cache
