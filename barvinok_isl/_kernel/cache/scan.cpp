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
    for (std::size_t depth = 0; depth + 1 < levels_.size(); depth++)
        runs *= double(levels_[depth].scanned);
    return runs;
}

}  // namespace cache
