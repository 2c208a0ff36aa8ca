#include "patch.hpp"

#include <cassert>

namespace cache {

Range PatchCounter::lines(const Patch& patch, const Box& box, Int cap, Doubt& worst) {
    anchor(patch, box);
    offsets_.clear();
    bool facets_move = false;
    for (int r = 0; r < moving_.size(); r++) {
        offsets_.push_back(range_of(moving_[r][0], moving_[r] + 1, box));
        facets_move = facets_move || !offsets_[r].fixed();
        fixed_[r][0] = offsets_[r].high;
    }
    if (!tighten(fixed_, outer_))
        return {0, 0};
    find_residues(patch, box);
    const Range outer = tally(patch, outer_, cap);
    Range inner = outer;
    if (facets_move && outer.high > 0) {
        for (int r = 0; r < moving_.size(); r++)
            fixed_[r][0] = offsets_[r].low;
        inner_ = outer_;
        inner = tighten(fixed_, inner_) ? tally(patch, inner_, cap) : Range{0, 0};
    }
    if (inner.low == outer.high)
        return {inner.low, outer.high};
    if (inner.low < outer.low || inner.high < outer.high)
        blame_facet(box, outer.high, worst);
    if (const double spread = double(std::max(outer.width(), inner.width())); spread > worst.lines) {
        worst.lines = spread;
        worst.form = shift_;
        worst.modulus = patch.line;
    }
    return {inner.low, outer.high};
}

// Substitutes e = e' + A x, one variable after another.
void PatchCounter::anchor(const Patch& patch, const Box& box) {
    const int accesses = int(box.size());
    const int variables = int(patch.bounds.size());
    moving_.reset(accesses);
    fixed_.reset(variables);
    for (int r = 0; r < patch.rows.size(); r++) {
        std::copy_n(patch.rows[r], accesses + 1, moving_.append());
        std::copy_n(patch.rows[r] + accesses + 1, variables, fixed_.append() + 1);
    }
    middle_.clear();
    for (const Range& range : box)
        middle_.push_back(range.low + range.width() / 2);
    shift_.assign(accesses, 0);
    outer_ = patch.bounds;
    for (int k = 0; k < variables; k++) {
        const int chosen = anchor_row(patch, box, k);
        if (chosen < 0)
            continue;
        anchor_.resize(accesses);
        for (int j = 0; j < accesses; j++) {
            anchor_[j] = -fixed_[chosen][k + 1] * moving_[chosen][j + 1];
            shift_[j] = modulo(shift_[j] + patch.weights[k] * modulo(anchor_[j], patch.line), patch.line);
        }
        for (int r = 0; r < moving_.size(); r++) {
            const Int factor = fixed_[r][k + 1];
            if (factor == 0)
                continue;
            for (int j = 0; j < accesses; j++)
                moving_[r][j + 1] = add_product(moving_[r][j + 1], factor, anchor_[j]);
        }
        const Range moved = range_of(0, anchor_.data(), box);
        outer_[k] = {subtract(outer_[k].low, moved.high), subtract(outer_[k].high, moved.low)};
    }
}

// Of the lower and the upper bound that hold the variable in the middle of the box, the one that moves less, or -1.
// Any choice gives true bounds. This also extends `middle_` by the variable.
int PatchCounter::anchor_row(const Patch& patch, const Box& box, int variable) {
    int binding[2] = {-1, -1};
    Int ends[2] = {patch.bounds[variable].low, patch.bounds[variable].high};
    for (int r = 0; r < fixed_.size(); r++) {
        const Int* own = fixed_[r] + 1;
        if (std::abs(own[variable]) != 1)
            continue;
        if (std::any_of(own + variable + 1, own + fixed_.variables(), [](Int factor) { return factor != 0; }))
            continue;
        Int rest = patch.rows[r][0];
        for (std::size_t j = 0; j < middle_.size(); j++)
            rest = add_product(rest, patch.rows[r][j + 1], middle_[j]);
        const bool upper = own[variable] < 0;
        const Int end = multiply(rest, upper ? 1 : -1);
        if (binding[upper] < 0 || (upper ? end < ends[upper] : end > ends[upper])) {
            binding[upper] = r;
            ends[upper] = end;
        }
    }
    middle_.push_back(ends[0] / 2 + ends[1] / 2);
    if (binding[0] < 0 || binding[1] < 0)
        return std::max(binding[0], binding[1]);
    const auto travel = [&](int r) { return range_of(0, moving_[r] + 1, box).width(); };
    return binding[travel(binding[1]) < travel(binding[0])];
}

void PatchCounter::find_residues(const Patch& patch, const Box& box) {
    Int first = 0;
    residue_step_ = patch.line;
    for (std::size_t j = 0; j < box.size(); j++) {
        if (shift_[j] == 0)
            continue;
        first = modulo(first + shift_[j] * modulo(box[j].low, patch.line), patch.line);
        if (!box[j].fixed())
            residue_step_ = std::gcd(residue_step_, shift_[j] * modulo(box[j].step, patch.line));
    }
    form_.assign(1, first);
    form_.insert(form_.end(), patch.weights.begin(), patch.weights.end());
}

// The fewest and the most lines in the polytope `fixed_`. A run holds length / line points of each residue, and one
// more of the residues in a cyclic interval; `tallies_` holds the differences of those, over two turns of the cycle.
Range PatchCounter::tally(const Patch& patch, const Box& bounds, Int cap) {
    const Int line = patch.line;
    scan_.prepare(fixed_, bounds, form_.data(), line, patch.column);
    assert(scan_.run_weight() == 1 % line);
    tallies_.assign(2 * line, 0);
    Int everywhere = 0;
    const bool below_cap = scan_.runs(stop_, [&](const Run& run) {
        const Int copies = std::min(run.copies, cap);
        const Int whole = run.length / line;
        if (whole > 0 && (whole >= cap || (copies > 1 && copies > cap / whole)))
            return false;
        everywhere += copies * whole;
        const Int end = run.residue + run.length - whole * line;
        tallies_[run.residue] = add(tallies_[run.residue], copies);
        tallies_[end] = subtract(tallies_[end], copies);
        return everywhere < cap;
    });
    if (!below_cap)
        return {cap, cap};
    for (Int residue = 1; residue < 2 * line; residue++)
        tallies_[residue] = add(tallies_[residue], tallies_[residue - 1]);
    Range extremes{cap, 0};
    for (Int residue = 0; residue < line; residue += residue_step_) {
        const Int lines = std::min(cap, add(everywhere, add(tallies_[residue], tallies_[residue + line])));
        extremes = {std::min(extremes.low, lines), std::max(extremes.high, lines)};
    }
    return extremes;
}

// A facet is blamed for the share of the outer polytope's depth that it sweeps. `fixed_` has it innermost.
void PatchCounter::blame_facet(const Box& box, Int lines, Doubt& worst) const {
    for (int r = 0; r < fixed_.size(); r++) {
        const Range values = range_of(fixed_[r][0], fixed_[r] + 1, outer_);
        const double swept = std::min(double(offsets_[r].width()), -double(values.low));
        const double share = std::min(1.0, swept / (double(values.width()) + 1));
        if (share * double(lines) <= worst.lines)
            continue;
        worst.lines = share * double(lines);
        worst.form.assign(moving_[r] + 1, moving_[r] + 1 + box.size());
        worst.modulus = 0;
    }
}

}  // namespace cache
