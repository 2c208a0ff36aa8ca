#include "coordinates.hpp"

#include <cassert>
#include <utility>

namespace cache {
namespace {

// A direction is thin if the box is this many times wider along the coordinate that it would replace.
constexpr Int thinness = 4;

// Drops the coordinates that are fixed, and the common divisor of the rest. Returns that divisor.
Int make_primitive(Row& form, const Box& box) {
    Int divisor = 0;
    for (std::size_t k = 0; k < box.size(); k++) {
        if (box[k].fixed())
            form[k] = 0;
        divisor = std::gcd(divisor, form[k]);
    }
    if (divisor > 1) {
        for (Int& factor : form)
            factor /= divisor;
    }
    return divisor;
}

// The widest coordinate that the form can replace, or -1. A form that is a coordinate already replaces none.
int replaceable(const Part& part, const Row& form) {
    if (std::count(form.begin(), form.end(), 0) + 1 >= std::ssize(form))
        return -1;
    int widest = -1;
    for (int k = 0; k < int(form.size()); k++) {
        if (part.claimed[k] || std::abs(form[k]) != 1 || part.box[k].step != 1)
            continue;
        if (widest < 0 || part.box[k].width() > part.box[widest].width())
            widest = k;
    }
    return widest;
}

void substitute(Int* coefficients, const Row& form, int replaced) {
    const Int factor = coefficients[replaced] * form[replaced];
    if (factor == 0)
        return;
    for (std::size_t k = 0; k < form.size(); k++)
        coefficients[k] = add_product(coefficients[k], -factor, form[k]);
    coefficients[replaced] = factor;
}

void substitute(Rows& rows, const Row& form, int replaced) {
    for (int r = 0; r < rows.size(); r++)
        substitute(rows[r] + 1, form, replaced);
}

// The bounds of the old coordinate live on as rows.
void replace(Part& part, const Row& form, int replaced) {
    assert(std::abs(form[replaced]) == 1);
    auto problem = std::make_shared<Problem>(*part.problem);
    Accesses& accesses = problem->accesses;
    for (const Int sign : {1, -1}) {
        Int* bound = accesses.rows.append();
        bound[0] = multiply(-sign, sign > 0 ? part.box[replaced].low : part.box[replaced].high);
        bound[replaced + 1] = sign;
    }
    substitute(accesses.rows, form, replaced);
    substitute(accesses.form.data() + 1, form, replaced);
    for (Int& weight : accesses.form)
        weight = modulo(weight, accesses.line);
    for (Patch& patch : problem->patches)
        substitute(patch.rows, form, replaced);
    part.box[replaced] = range_of(0, form.data(), part.box);
    part.claimed[replaced] = true;
    part.problem = std::move(problem);
}

bool opposite(const Int* a, const Int* b, int variables) {
    return std::equal(a + 1, a + 1 + variables, b + 1, [](Int left, Int right) { return left == -right; });
}

bool straighten_once(Part& part) {
    const Rows& rows = part.problem->accesses.rows;
    for (int r = 0; r < rows.size(); r++) {
        for (int s = 0; s < r; s++) {
            if (!opposite(rows[r], rows[s], rows.variables()))
                continue;
            Row form(rows[r] + 1, rows[r] + 1 + rows.variables());
            const Int divisor = make_primitive(form, part.box);
            const int replaced = replaceable(part, form);
            if (replaced < 0 || add(rows[r][0], rows[s][0]) / divisor > part.box[replaced].width() / thinness)
                continue;
            replace(part, form, replaced);
            return true;
        }
    }
    return false;
}

}  // namespace

Congruence::Congruence(Int weight, Int modulus) : divisor_(std::gcd(weight, modulus)), period_(modulus / divisor_) {
    // Euclid's algorithm. Each remainder is its multiplier times weight / divisor, modulo the period.
    Int remainders[2] = {period_, weight / divisor_};
    Int multipliers[2] = {0, 1};
    while (remainders[1] != 0) {
        const Int quotient = remainders[0] / remainders[1];
        remainders[0] = std::exchange(remainders[1], remainders[0] - quotient * remainders[1]);
        multipliers[0] = std::exchange(multipliers[1], multipliers[0] - quotient * multipliers[1]);
    }
    inverse_ = modulo(multipliers[0], period_);
}

bool shrink(Part& part) {
    const Accesses& accesses = part.problem->accesses;
    if (!tighten(accesses.rows, part.box))
        return false;
    const Int line = accesses.line;
    Int residue = accesses.form[0];
    Int divisor = line;
    int moving = 0;
    Range* last_moving = nullptr;
    Int last_weight = 0;
    for (std::size_t k = 0; k < part.box.size(); k++) {
        Range& range = part.box[k];
        residue = modulo(residue + accesses.form[k + 1] * modulo(range.low, line), line);
        const Int weight = modulo(accesses.form[k + 1] * modulo(range.step, line), line);
        if (range.fixed() || weight == 0)
            continue;
        divisor = std::gcd(divisor, weight);
        moving++;
        last_moving = &range;
        last_weight = weight;
    }
    if (residue % divisor != 0)
        return false;
    if (moving != 1)
        return true;
    // The congruence is on one coordinate, whose step can express it.
    const Congruence congruence(last_weight, line);
    Range& range = *last_moving;
    range.low = add_product(range.low, congruence.first(residue), range.step);
    if (range.low > range.high)
        return false;
    range.step = multiply(range.step, congruence.period());
    range.high -= range.width() % range.step;
    return tighten(accesses.rows, part.box);
}

void straighten(Part& part) {
    while (tighten(part.problem->accesses.rows, part.box) && straighten_once(part))
        continue;
}

bool turn_to(Part& part, Row gradient) {
    if (part.turns >= std::ssize(gradient))
        return false;
    make_primitive(gradient, part.box);
    Part unclaimed = part;
    unclaimed.claimed.assign(gradient.size(), false);
    const int replaced = replaceable(unclaimed, gradient);
    if (replaced < 0)
        return false;
    replace(part, gradient, replaced);
    part.turns++;
    return true;
}

Box folded_box(const Part& part) {
    Box box = part.box;
    for (const Fold& fold : part.folds) {
        Range& range = box[fold.coordinate];
        range.step = range.fixed() ? fold.period : std::gcd(range.step, fold.period);
        range.low = fold.start + modulo(range.low - fold.start, range.step);
        range.high = range.low + fold.period - range.step;
    }
    return box;
}

int coordinate_for(Part& part, const Box& seen, Row form) {
    const auto travel = [&](int k) { return multiply(std::abs(form[k]), seen[k].size() - 1); };
    int farthest = 0;
    for (int k = 1; k < int(form.size()); k++) {
        if (travel(k) > travel(farthest))
            farthest = k;
    }
    const Int farthest_travel = travel(farthest);
    // A new coordinate must not depend on a folded one, or the fold would no longer be along an axis.
    for (const Fold& fold : part.folds)
        form[fold.coordinate] = 0;
    for (std::size_t k = 0; k < form.size(); k++) {
        if (form[k] % seen[k].step != 0)
            return farthest;
        form[k] /= seen[k].step;
    }
    const Int divisor = make_primitive(form, part.box);
    const int replaced = replaceable(part, form);
    if (replaced < 0 || part.box[replaced].width() < farthest_travel / divisor / thinness)
        return farthest;
    // The place in the line is no reason to skew a box.
    const Int others = range_of(0, form.data(), part.box).width() - part.box[replaced].width();
    if (others < part.problem->accesses.line)
        return farthest;
    replace(part, form, replaced);
    return replaced;
}

}  // namespace cache
