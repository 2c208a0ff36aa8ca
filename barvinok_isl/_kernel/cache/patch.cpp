#include "patch.hpp"

#include <cassert>

namespace cache {

Range PatchCounter::lines(const Patch& patch, const Box& box, Int cap, Doubt& worst) {
    if (!enclose(patch, box))
        return {0, 0};
    const Range outer = tally(patch, outer_, cap);
    Range inner = outer;
    if (outer.high > 0 && !std::all_of(offsets_.begin(), offsets_.end(), [](Range each) { return each.fixed(); })) {
        put_facets_innermost();
        inner_ = outer_;
        inner = tighten(fixed_, inner_) ? tally(patch, inner_, cap) : Range{0, 0};
    }
    if (inner.low == outer.high)
        return {inner.low, outer.high};
    if (rounding_.modulus && double(outer.high - inner.low) > worst.lines) {
        worst = {double(outer.high - inner.low), rounding_.form, rounding_.modulus, 0};
    } else if (inner.low < outer.low || inner.high < outer.high) {
        blame_facet(outer.high, worst);
    }
    if (const double spread = double(std::max(outer.width(), inner.width())); spread > worst.lines) {
        worst.lines = spread;
        worst.form = shift_;
        worst.modulus = patch.line;
    }
    return {inner.low, outer.high};
}

std::optional<Int> PatchCounter::growth(const Patch& patch, const Box& box, int coordinate, Int cap) {
    if (!enclose(patch, box))
        return 0;
    put_facets_innermost();
    // For every t, the patch is the part of `outer_` that satisfies these rows.
    std::vector<int> cutting;
    int end = -1;
    for (int r = 0; r < fixed_.size(); r++) {
        if (range_of(fixed_[r][0], fixed_[r] + 1, outer_).low >= 0)
            continue;
        if (end < 0 && moving_[r][coordinate + 1] != 0) {
            end = r;
        } else {
            cutting.push_back(r);
        }
    }
    if (end < 0)
        return 0;
    const Int* normal = fixed_[end] + 1;
    const int axis = int(std::find_if(normal, normal + outer_.size(), [](Int a) { return a != 0; }) - normal);
    if (std::count(normal, normal + outer_.size(), 0) + 1 != std::ssize(outer_) || std::abs(normal[axis]) != 1)
        return {};
    // The end must neither pass the other end of the prism, nor be held back by `outer_`.
    const Range depths = range_of(0, normal, outer_);
    if (add(depths.high, offsets_[end].low) < -1 || add(depths.low, offsets_[end].high) > 0)
        return {};
    for (const int r : cutting) {
        if (!offsets_[r].fixed() || fixed_[r][axis + 1] != 0)
            return {};
    }
    for (int r = 0; r < fixed_.size(); r++) {
        if (fixed_[r][axis + 1] != 0)
            std::fill_n(fixed_[r], outer_.size() + 1, 0);
    }
    outer_[axis] = {0, patch.line - 1};
    const Range slab = tally(patch, outer_, cap);
    if (!slab.fixed() || slab.low == cap)
        return {};
    return multiply(moving_[end][coordinate + 1], slab.low);
}

// Anchors the patch and finds `outer_`, with the facets outermost. False means that the patch is empty on the box.
bool PatchCounter::enclose(const Patch& patch, const Box& box) {
    const int accesses = int(box.size());
    const int variables = int(patch.bounds.size());
    steps_.clear();
    for (const Range& range : box)
        steps_.push_back({0, range.size() - 1});
    moving_.reset(accesses, patch.rows.size());
    fixed_.reset(variables, patch.rows.size());
    for (int r = 0; r < patch.rows.size(); r++) {
        const Int* row = patch.rows[r];
        Int* moving = moving_[r];
        moving[0] = row[0];
        for (int j = 0; j < accesses; j++) {
            moving[0] = add_product(moving[0], row[j + 1], box[j].low);
            moving[j + 1] = box[j].fixed() ? 0 : multiply(row[j + 1], box[j].step);
        }
        std::copy_n(row + accesses + 1, variables, fixed_[r] + 1);
    }
    middle_.clear();
    shift_.assign(accesses, 0);
    rounding_.modulus = 0;
    outer_ = patch.bounds;
    for (int k = 0; k < variables; k++) {
        if (const int row = anchor_row(patch, k); row >= 0)
            anchor(patch, k, row);
    }
    residue_step_ = patch.line;
    for (const Int weight : shift_)
        residue_step_ = std::gcd(residue_step_, weight);
    offsets_.clear();
    for (int r = 0; r < moving_.size(); r++) {
        offsets_.push_back(range_of(moving_[r][0], moving_[r] + 1, steps_));
        fixed_[r][0] = offsets_[r].high;
    }
    return tighten(fixed_, outer_);
}

// Substitutes e = e' + A t for one variable, so that `row` moves as little as whole numbers allow.
void PatchCounter::anchor(const Patch& patch, int variable, int row) {
    const Int divisor = fixed_[row][variable + 1];
    anchor_.assign(moving_[row] + 1, moving_[row] + 1 + steps_.size());
    if (std::all_of(anchor_.begin(), anchor_.end(), [](Int factor) { return factor == 0; }))
        return;
    for (std::size_t j = 0; j < anchor_.size(); j++) {
        if (anchor_[j] % divisor != 0 && steps_[j].high > std::abs(divisor)) {
            rounding_.form.assign(anchor_.size(), 0);
            rounding_.form[j] = anchor_[j];
            rounding_.modulus = std::abs(divisor);
        }
        anchor_[j] /= -divisor;
        shift_[j] = modulo(shift_[j] + patch.weights[variable] * modulo(anchor_[j], patch.line), patch.line);
    }
    for (int r = 0; r < moving_.size(); r++) {
        const Int factor = fixed_[r][variable + 1];
        if (factor == 0)
            continue;
        for (std::size_t j = 0; j < anchor_.size(); j++) {
            moving_[r][j + 1] = add_product(moving_[r][j + 1], factor, anchor_[j]);
        }
    }
    const Range moved = range_of(0, anchor_.data(), steps_);
    outer_[variable] = {subtract(outer_[variable].low, moved.high), subtract(outer_[variable].high, moved.low)};
    middle_[variable] -= moved.low / 2 + moved.high / 2;
}

// Of the lower and the upper bound that hold the variable in the middle of the box, the one that moves less, or -1.
// Any choice gives true bounds. This also extends `middle_` by the variable.
int PatchCounter::anchor_row(const Patch& patch, int variable) {
    int binding[2] = {-1, -1};
    Int travels[2] = {0, 0};
    Int ends[2] = {patch.bounds[variable].low, patch.bounds[variable].high};
    for (int r = 0; r < fixed_.size(); r++) {
        const Int* own = fixed_[r] + 1;
        if (own[variable] == 0)
            continue;
        if (std::any_of(own + variable + 1, own + fixed_.variables(), [](Int factor) { return factor != 0; }))
            continue;
        const Range offsets = range_of(moving_[r][0], moving_[r] + 1, steps_);
        Int rest = offsets.low + offsets.width() / 2;
        for (int k = 0; k < variable; k++)
            rest = add_product(rest, own[k], middle_[k]);
        const bool upper = own[variable] < 0;
        const Int end = multiply(floor_divide(rest, std::abs(own[variable])), upper ? 1 : -1);
        if (binding[upper] < 0 || (upper ? end < ends[upper] : end > ends[upper])) {
            binding[upper] = r;
            travels[upper] = offsets.width();
            ends[upper] = end;
        }
    }
    middle_.push_back(ends[0] / 2 + ends[1] / 2);
    if (binding[0] < 0 || binding[1] < 0)
        return std::max(binding[0], binding[1]);
    return binding[travels[1] < travels[0]];
}

void PatchCounter::put_facets_innermost() {
    for (int r = 0; r < fixed_.size(); r++)
        fixed_[r][0] = offsets_[r].low;
}

// The fewest and the most lines in the polytope `fixed_`. A run holds length / line points of each residue, and one
// more of the residues in a cyclic interval; `tallies_` holds the differences of those, over two turns of the cycle.
Range PatchCounter::tally(const Patch& patch, const Box& bounds, Int cap) {
    const Int line = patch.line;
    form_.assign(1, 0);
    form_.insert(form_.end(), patch.weights.begin(), patch.weights.end());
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
void PatchCounter::blame_facet(Int lines, Doubt& worst) const {
    for (int r = 0; r < fixed_.size(); r++) {
        const Range values = range_of(fixed_[r][0], fixed_[r] + 1, outer_);
        const double swept = std::min(double(offsets_[r].width()), -double(values.low));
        const double share = std::min(1.0, swept / (double(values.width()) + 1));
        if (share * double(lines) <= worst.lines)
            continue;
        worst.lines = share * double(lines);
        worst.form.assign(moving_[r] + 1, moving_[r] + 1 + steps_.size());
        worst.modulus = 0;
        worst.margin = -values.low < offsets_[r].width() ? -values.low : 0;
    }
}

}  // namespace cache
