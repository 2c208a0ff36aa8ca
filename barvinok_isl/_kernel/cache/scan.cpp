#include "scan.hpp"

namespace cache {

void Scan::prepare(const Rows& rows, const Box& box, const Int* form, Int modulus, int along) {
    modulus_ = modulus;
    empty_ = false;
    open_.clear();
    slacks_.clear();
    for (int r = 0; r < rows.size(); r++) {
        const Range values = range_of(rows[r][0], rows[r] + 1, box);
        if (values.low >= 0)
            continue;
        empty_ = empty_ || values.high < 0;
        values.width();  // Throws unless all that `descend` computes from this row fits.
        open_.push_back(r);
        slacks_.push_back(values.high);
    }
    first_residue_ = form[0];
    for (std::size_t k = 0; k < box.size(); k++) {
        first_residue_ = modulo(first_residue_ + form[k + 1] * modulo(box[k].low, modulus), modulus);
    }
    choose_levels(rows, box, form, along);
    slacks_.resize(open_.size() * levels_.size());
    factors_.clear();
    for (const int r : open_) {
        for (const Level& level : levels_) {
            factors_.push_back(level.size > 1 ? multiply(rows[r][level.variable + 1], box[level.variable].step) : 0);
        }
    }
    straight_ends_ = true;
    for (std::size_t r = 0; r < open_.size(); r++) {
        straight_ends_ = straight_ends_ && std::abs(factor(r, levels_.size() - 1)) <= 1;
    }
}

// Short loops go outside, and the runs go along `along`, or else along the longest.
void Scan::choose_levels(const Rows& rows, const Box& box, const Int* form, int along) {
    levels_.clear();
    for (int k = 0; k < int(box.size()); k++) {
        if (box[k].fixed() && k != along)
            continue;
        const Int size = box[k].size();
        const Int weight = modulo(form[k + 1] * modulo(box[k].step, modulus_), modulus_);
        const bool tied = std::any_of(open_.begin(), open_.end(), [&](int r) { return rows[r][k + 1] != 0; });
        const Int scanned = tied ? size : std::min(size, modulus_ / std::gcd(weight, modulus_));
        levels_.push_back({k, size, weight, scanned});
    }
    if (levels_.empty())
        levels_.push_back({0, 1, 0, 1});
    std::sort(levels_.begin(), levels_.end(), [&](const Level& a, const Level& b) {
        return std::pair(a.variable == along, a.scanned) < std::pair(b.variable == along, b.scanned);
    });
}

double Scan::work() const {
    double runs = 1;
    for (std::size_t depth = 0; depth + 1 < levels_.size(); depth++) {
        Int scanned = levels_[depth].scanned;
        if (straight_ends_ && depth + 2 == levels_.size()) {
            scanned = std::min(scanned, Int(open_.size() + 1) * (modulus_ + trapezoid_runs));
        }
        runs *= double(scanned);
    }
    return runs;
}

// One end is convex in the value and the other concave, so each is linear if its first slope is its mean slope.
Int Scan::end_of_trapezoid(std::size_t depth, Int first, Int last) {
    const Range start = values_below(depth, first);
    const Range second = values_below(depth, first + 1);
    const auto reaches = [&](Int value) {
        const Range run = values_below(depth, value);
        return run.low == add_product(start.low, value - first, second.low - start.low) &&
               run.high == add_product(start.high, value - first, second.high - start.high) &&
               (run.low > run.high) == (start.low > start.high);
    };
    if (reaches(last))
        return last;
    Int reached = first;
    while (last - reached > 1) {
        const Int middle = reached + (last - reached) / 2;
        (reaches(middle) ? reached : last) = middle;
    }
    return reached;
}

}  // namespace cache
