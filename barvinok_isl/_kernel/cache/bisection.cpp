#include "bisection.hpp"

#include <cassert>

#include "coordinates.hpp"

namespace cache {
namespace {

// Besides a number of capacities that all its accesses reach, a part can be found to be:
constexpr int empty = -1;
constexpr int counted = -2;

// A scan adds up at most this many points, so that no count of copies saturates.
constexpr double most_points = 1e18;

Int least_prime_factor(Int number) {
    for (Int factor = 2; factor * factor <= number; factor++) {
        if (number % factor == 0)
            return factor;
    }
    return number;
}

std::vector<Part> halves(Part part, Row form) {
    const int k = coordinate_for(part, std::move(form));
    part.claimed[k] = true;
    if (!shrink(part))
        return {};
    if (part.box[k].fixed())
        return {part};
    std::vector<Part> parts(2, part);
    parts[0].box[k].high = part.box[k].middle();
    parts[1].box[k].low = part.box[k].middle() + part.box[k].step;
    return parts;
}

// Splits the coordinate along which the form's residue has the longest period.
std::vector<Part> residue_classes(const Part& part, const Row& form, Int modulus) {
    std::size_t chosen = 0;
    Int longest = 1;
    for (std::size_t k = 0; k < form.size(); k++) {
        const Int period = modulus / std::gcd(modulus, form[k] * modulo(part.box[k].step, modulus));
        if (part.box[k].fixed() || period <= longest)
            continue;
        chosen = k;
        longest = period;
    }
    assert(longest > 1);
    const Range whole = part.box[chosen];
    const Int classes = std::min(least_prime_factor(longest), whole.size());
    std::vector<Part> parts(classes, part);
    for (Int residue = 0; residue < classes; residue++) {
        Range& range = parts[residue].box[chosen];
        range.low += residue * whole.step;
        range.step = multiply(whole.step, classes);
        range.high -= range.width() % range.step;
    }
    return parts;
}

class Bisection {
public:
    Bisection(const Row& capacities, double most_runs, const Stop& stop)
        : capacities_(capacities), most_runs_(most_runs), stop_(stop), counter_(stop) {
        sorted_.counts.resize(capacities.size() + 1);
    }

    Sorted run(Part part) {
        straighten(part);
        const Box unknown(part.problem->patches.size(), Range{0, capacities_.back()});
        count(part, settle(part, unknown, int(capacities_.size())));
        return std::move(sorted_);
    }

private:
    int reached_by(Int distance) const {
        return int(std::upper_bound(capacities_.begin(), capacities_.end(), distance) - capacities_.begin());
    }

    // `lines` bounds each patch, and no access reaches more than `most` capacities. A part whose accesses all reach
    // the same number is left for the caller to count, who may find that its siblings agree.
    int settle(Part& part, Box lines, int most) {
        stop_.check();
        sorted_.boxes++;
        if (!shrink(part))
            return empty;
        const Int cap = capacities_[most - 1];
        Range distance{0, 0};
        Doubt doubt;
        for (std::size_t k = 0; k < lines.size(); k++) {
            if (!lines[k].fixed())
                lines[k] = counter_.lines(part.problem->patches[k], part.box, cap, doubt);
            distance = {add(distance.low, lines[k].low), add(distance.high, lines[k].high)};
            if (distance.low >= cap)
                return most;
        }
        most = std::min(most, reached_by(distance.high));
        if (reached_by(distance.low) >= most)
            return most;
        assert(doubt.lines > 0);
        std::vector<Part> parts =
            doubt.modulus ? residue_classes(part, doubt.form, doubt.modulus) : halves(part, std::move(doubt.form));
        return settle_all(parts, lines, most);
    }

    int settle_all(std::vector<Part>& parts, const Box& lines, int most) {
        std::vector<int> verdicts;
        int common = empty;
        for (Part& part : parts) {
            const int verdict = verdicts.emplace_back(settle(part, lines, most));
            if (verdict != empty)
                common = common == empty || common == verdict ? verdict : counted;
        }
        if (common == counted) {
            for (std::size_t k = 0; k < parts.size(); k++)
                count(parts[k], verdicts[k]);
        }
        return common;
    }

    void count(const Part& part, int reached) {
        if (reached <= 0)
            return;
        const Accesses& accesses = part.problem->accesses;
        scan_.prepare(accesses.rows, part.box, accesses.form.data(), accesses.line, Scan::any_variable);
        double points = 1;
        for (const Range& range : part.box)
            points *= double(range.size());
        Int& total = sorted_.counts[reached];
        if (scan_.work() > most_runs_ || points + double(total) > most_points) {
            sorted_.regions.push_back({reached, accesses, part.box});
            return;
        }
        const Congruence congruence(scan_.run_weight(), accesses.line);
        scan_.runs(stop_, [&](const Run& run) {
            const Int first = congruence.first(run.residue);
            if (first < 0 || first >= run.length)
                return true;
            total = add_product(total, run.copies, floor_divide(run.length - 1 - first, congruence.period()) + 1);
            return true;
        });
    }

    const Row& capacities_;
    double most_runs_;
    const Stop& stop_;
    PatchCounter counter_;
    Scan scan_;
    Sorted sorted_;
};

}  // namespace

Sorted sort_by_distance(Accesses accesses, Box box, std::vector<Patch> patches, const Row& capacities, double most_runs,
                        const Stop& stop) {
    assert(!capacities.empty() && capacities[0] > 0 && std::is_sorted(capacities.begin(), capacities.end()));
    const std::vector<char> claimed(box.size());
    auto problem = std::make_shared<Problem>(Problem{std::move(accesses), std::move(patches)});
    return Bisection(capacities, most_runs, stop).run({std::move(problem), std::move(box), claimed});
}

}  // namespace cache
