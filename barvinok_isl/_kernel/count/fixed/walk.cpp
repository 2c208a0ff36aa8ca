#include "fixed/walk.hpp"

#include <cassert>

#include "fixed/decomposition.hpp"
#include "fixed/reverse_search.hpp"
#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// One prime counts up to this many bits, so a bound below that is not worth improving.
constexpr int BITS_PER_PRIME = 58;
Shortcut box_bound("count bound: the box alone", "the polytope has no more points than its bounding box");

// The weights of a simplex's slacks are whole numbers from this on, so rounding changes them by under 2%.
constexpr int LEAST_WEIGHT = 64;

// With mu this short, a sum of d products with words can still be reduced in one step.
constexpr int MU_BITS = 44;

Shortcut several_primes("cones: several primes", "the product of the primes exceeds a proven bound on the count");
Shortcut other_primes("cones: another attempt", "a prime or mu that fails makes a denominator zero, which shows");

// The sums of all workers.
class Totals {
public:
    Totals(std::vector<Field> fields, Row mu, Workers& workers, int threads)
        : fields_(std::move(fields)), mu_(std::move(mu)), workers_(workers), members_(threads) {}

    void add_vertex(const Tableau& basis, const Rows& normals, Share share, int worker) {
        Member& own = member(worker);
        ++own.bases;
        own.sum.add_vertex(basis, normals, share);
    }
    long cones_of_first_worker() const { return members_[0] ? members_[0]->sum.cones : 0; }
    ModularCount combine();

private:
    struct alignas(WORKER_SPACING) Member {
        ConeSum sum;
        long bases = 0;
    };
    Member& member(int worker) {
        if (!members_[worker]) {
            auto sum_of = [this](int other) -> ConeSum& { return member(other).sum; };
            members_[worker].reset(new Member{ConeSum(fields_, mu_, workers_, sum_of)});
        }
        return *members_[worker];
    }

    std::vector<Field> fields_;
    Row mu_;
    Workers& workers_;
    std::vector<std::unique_ptr<Member>> members_;
};

// Extends a count to one more prime, by the Chinese remainder theorem.
void include_residue(ModularCount& count, const Int& residue, const Int& prime) {
    const Int gap = floor_mod(residue - count.residue, prime);
    count.residue += count.modulus * floor_mod(gap * inverse_mod(count.modulus, prime), prime);
    count.modulus *= prime;
    Watch::spend(count.modulus.bit_length());
}

ModularCount Totals::combine() {
    ModularCount count{0, 1};
    std::vector<Substitution>& sums = member(0).sum.sums;
    for (std::size_t worker = 0; worker < members_.size(); ++worker) {
        if (!members_[worker])
            continue;
        count.bases += members_[worker]->bases;
        count.cones += members_[worker]->sum.cones;
        for (std::size_t p = 0; worker && p < sums.size(); ++p)
            sums[p].absorb(members_[worker]->sum.sums[p]);
    }
    if (other_primes.when(!std::ranges::all_of(sums, &Substitution::valid)))
        return {};
    for (std::size_t p = 0; p < sums.size(); ++p)
        include_residue(count, Word(sums[p].value()), Word(fields_[p].prime()));
    return count;
}

class Reporter : public Watch {
public:
    explicit Reporter(std::function<void()> report) : report_(std::move(report)) {}
    void check() override {
        report_();
        check_outer();
    }

private:
    std::function<void()> report_;
};

Int points_in_box(Tableau& polytope) {
    Int points = 1;
    for (int i = 1; i <= polytope.variables(); ++i) {
        Row axis(i + 1);
        axis[i] = 1;
        points *= std::max<Int>(0, polytope.maximum(axis)->floor() + polytope.maximum(negated(axis))->floor() + 1);
    }
    return points;
}

// The polytope lies in a simplex, sum of weight_j * slack_j <= height, at the vertex of these slacks. Give each point
// a unit cube in the slacks, or a box of volume `index` whose sides add up to under index + d. These do not overlap,
// so the volume of the grown simplex bounds their number.
Int points_in_simplex(Tableau& polytope, const Rows& slacks, const Int& index) {
    const int d = polytope.variables();
    Row reach;
    for (const Row& slack : slacks)
        reach.push_back(polytope.maximum(slack)->floor() + 1);
    const Int longest = std::ranges::max(reach);
    Row form(d + 1);
    Int weight_sum;
    Int heaviest;
    Int divisor = 1;
    for (int j = 0; j < d; ++j) {
        const Int weight = floor_div(longest * LEAST_WEIGHT, reach[j]);
        add_multiple(form, weight, slacks[j]);
        weight_sum += weight;
        heaviest = std::max(heaviest, weight);
        divisor *= weight * (j + 1);
    }
    const Int height = polytope.maximum(form)->floor();
    return std::min(floor_div(power(height + weight_sum, d), divisor),
                    floor_div(power(height + heaviest * (index + d), d), divisor * index));
}

Row generic_direction(int d, std::uint64_t seed) {
    Row mu;
    for (int i = 0; i < d; ++i)
        mu.push_back(Word(scramble(scramble(seed) + i) >> (64 - MU_BITS)));
    return mu;
}

}  // namespace

Int count_bound(const Rows& rows, Tableau polytope) {
    assert(polytope.pointed());
    const Int index = polytope.denominator();
    Rows slacks;
    for (int j = 1; j <= polytope.variables(); ++j)
        slacks.push_back(rows[polytope.column_label(j)]);
    const Int box = points_in_box(polytope);
    if (box_bound.when(box.bit_length() < BITS_PER_PRIME))
        return box;
    return std::min(box, points_in_simplex(polytope, slacks, index));
}

ModularCount count_by_cones(const Rows& rows, int threads, Share share, int attempt, int spare_primes,
                            const std::function<void(long)>& report) {
    assert(std::ranges::all_of(rows, [](const Row& row) { return content(tail(row, 1)) == 1; }));
    const ReverseSearch search(rows);
    const Int bound = count_bound(search.normals(), search.root()) * power(2, BITS_PER_PRIME * spare_primes);
    const std::uint64_t salt = attempt ? hash_of(rows) : 0;
    std::vector<Field> fields = fields_of_attempt(bound, attempt, salt);
    several_primes.when(fields.size() > 1);
    Workers workers(threads);
    Totals totals(std::move(fields), generic_direction(search.root().variables(), salt + attempt), workers, threads);
    Reporter reporter([&] { report(totals.cones_of_first_worker() * threads); });
    auto add = [&](const Tableau& basis, Share own, int worker) {
        totals.add_vertex(basis, search.normals(), own, worker);
    };
    search.run(workers, add, share);
    return totals.combine();
}

}  // namespace barvinok
