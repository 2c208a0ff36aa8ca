#include "bisection.hpp"

#include <cassert>

namespace cache {
namespace {

// Besides a number of capacities that all its accesses reach, a part can be found to be:
constexpr int empty = -1;
constexpr int dealt_with = -2;  // Counted, or left for later.

// A scan adds up at most this many points, so that no count of copies saturates.
constexpr double most_points = 1e18;

// A coordinate with fewer periods than this is not worth folding.
constexpr Int fewest_periods = 2;

Int least_prime_factor(Int number) {
    for (Int factor = 2; factor * factor <= number; factor++) {
        if (number % factor == 0)
            return factor;
    }
    return number;
}

// A facet that cuts only near one end of the coordinate has that end taken off at once.
std::vector<Part> halves(const Part& part, int coordinate, const Doubt& doubt) {
    const Range& range = part.box[coordinate];
    const Int slope = doubt.form[coordinate];
    const Int near_end = doubt.margin && slope ? (doubt.margin - 1) / std::abs(slope) + 1 : range.size();
    Int last_below = range.middle();
    if (near_end < range.size() / 2) {
        last_below = slope > 0 ? range.low + (near_end - 1) * range.step : range.high - near_end * range.step;
    }
    std::vector<Part> parts(2, part);
    parts[0].box[coordinate].high = last_below;
    parts[1].box[coordinate].low = last_below + range.step;
    return parts;
}

// Splits a coordinate by the least prime that divides a period, which is in steps.
std::vector<Part> residue_classes(const Part& part, int coordinate, Int period) {
    assert(period > 1);
    const Range whole = part.box[coordinate];
    const Int classes = std::min(least_prime_factor(period), whole.size());
    std::vector<Part> parts(classes, part);
    for (Int residue = 0; residue < classes; residue++) {
        Range& range = parts[residue].box[coordinate];
        range.low += residue * whole.step;
        range.step = multiply(whole.step, classes);
        range.high -= range.width() % range.step;
    }
    return parts;
}

bool is_folded(const Part& part, int coordinate) {
    return std::any_of(part.folds.begin(), part.folds.end(), [&](Fold fold) { return fold.coordinate == coordinate; });
}

class Bisection {
public:
    Bisection(const Row& capacities, Int most_boxes, double most_runs, const Stop& stop)
        : capacities_(capacities), most_boxes_(most_boxes), most_runs_(most_runs), stop_(stop), counter_(stop) {
        sorted_.counts.resize(capacities.size() + 1);
    }

    Sorted run(Unsorted task) {
        count(task.part, settle(task.part, std::move(task.lines), task.most));
        return std::move(sorted_);
    }

private:
    int reached_by(Int distance) const {
        return int(std::upper_bound(capacities_.begin(), capacities_.end(), distance) - capacities_.begin());
    }

    // A part whose accesses all reach the same number of capacities is left for the caller to count, who may find
    // that its siblings agree.
    int settle(Part& part, Box lines, int most) {
        stop_.check();
        if (sorted_.boxes == most_boxes_) {
            sorted_.left.push_back({part, std::move(lines), most});
            return dealt_with;
        }
        sorted_.boxes++;
        if (!shrink(part))
            return empty;
        const Int cap = capacities_[most - 1];
        Range distance{0, 0};
        Doubt doubt;
        const Box seen = folded_box(part);
        for (std::size_t k = 0; k < lines.size(); k++) {
            if (!lines[k].fixed())
                lines[k] = counter_.lines(part.problem->patches[k], seen, cap, doubt);
            distance = {add(distance.low, lines[k].low), add(distance.high, lines[k].high)};
            if (distance.low >= cap)
                return most;
        }
        most = std::min(most, reached_by(distance.high));
        if (reached_by(distance.low) >= most)
            return most;
        assert(doubt.lines > 0);
        std::vector<Part> parts =
            doubt.modulus ? by_residue(part, seen, doubt) : by_value(part, seen, doubt, lines, cap);
        return settle_all(parts, lines, most);
    }

    // Splits the coordinate along which the form's residue has the longest period.
    static std::vector<Part> by_residue(const Part& part, const Box& seen, const Doubt& doubt) {
        const auto period = [&](int k) { return doubt.modulus / std::gcd(doubt.modulus, doubt.form[k]); };
        int chosen = 0;
        for (int k = 1; k < int(seen.size()); k++) {
            if (period(k) > period(chosen))
                chosen = k;
        }
        return residue_classes(part, chosen, is_folded(part, chosen) ? seen[chosen].size() : period(chosen));
    }

    // A part with a new coordinate or a new fold is looked at again whole.
    std::vector<Part> by_value(Part part, const Box& seen, const Doubt& doubt, const Box& lines, Int cap) {
        const Problem* before = part.problem.get();
        const int chosen = coordinate_for(part, seen, doubt.form);
        part.claimed[chosen] = true;
        if (part.problem.get() != before)
            return {part};
        if (is_folded(part, chosen))
            return residue_classes(part, chosen, seen[chosen].size());
        if (fold_or_turn(part, seen, chosen, lines, cap))
            return {part};
        return halves(part, chosen, doubt);
    }

    // Within an iteration, one patch often gains just what another loses. Separate bounds on the two would need every
    // value of the coordinate to see that.
    bool fold_or_turn(Part& part, const Box& seen, int chosen, const Box& lines, Int cap) {
        const std::vector<Patch>& patches = part.problem->patches;
        Int period = 1;
        for (const Patch& patch : patches)
            period = multiply(period / std::gcd(period, patch.line), patch.line);
        const auto gained = [&](int coordinate) -> std::optional<Int> {
            if (seen[coordinate].size() / fewest_periods < period || is_folded(part, coordinate))
                return {};
            Int sum = 0;
            for (std::size_t k = 0; k < patches.size(); k++) {
                const std::optional<Int> own =
                    lines[k].fixed() ? 0 : counter_.growth(patches[k], seen, coordinate, cap);
                if (!own)
                    return {};
                sum = add_product(sum, *own, period / patches[k].line);
            }
            return sum;
        };
        const std::optional<Int> along_chosen = gained(chosen);
        if (along_chosen == 0) {
            part.folds.push_back({chosen, seen[chosen].low, multiply(period, seen[chosen].step)});
            sorted_.folds++;
            return true;
        }
        if (!along_chosen || seen[chosen].step != 1)
            return false;
        Row gradient(seen.size());
        for (int k = 0; k < int(seen.size()); k++) {
            if (seen[k].step == 1)
                gradient[k] = k == chosen ? *along_chosen : gained(k).value_or(0);
        }
        return turn_to(part, std::move(gradient));
    }

    int settle_all(std::vector<Part>& parts, const Box& lines, int most) {
        std::vector<int> verdicts;
        int common = empty;
        for (Part& part : parts) {
            const int verdict = verdicts.emplace_back(settle(part, lines, most));
            if (verdict != empty)
                common = common == empty || common == verdict ? verdict : dealt_with;
        }
        if (common == dealt_with) {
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
    Int most_boxes_;
    double most_runs_;
    const Stop& stop_;
    PatchCounter counter_;
    Scan scan_;
    Sorted sorted_;
};

}  // namespace

Unsorted unsorted(Problem problem, Box box, const Row& capacities) {
    assert(!capacities.empty() && capacities[0] > 0 && std::is_sorted(capacities.begin(), capacities.end()));
    const std::vector<char> claimed(box.size());
    const Box unknown(problem.patches.size(), Range{0, capacities.back()});
    Part part{std::make_shared<Problem>(std::move(problem)), std::move(box), claimed, {}, 0};
    straighten(part);
    return {std::move(part), unknown, int(capacities.size())};
}

Sorted sort_by_distance(Unsorted task, const Row& capacities, Int most_boxes, double most_runs, const Stop& stop) {
    assert(most_boxes >= 1 && task.most <= std::ssize(capacities));
    return Bisection(capacities, most_boxes, most_runs, stop).run(std::move(task));
}

}  // namespace cache
