// Which cones are small enough to sum without splitting, and their sums.
#include <numeric>

#include "fixed/decomposition.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Summing directly costs index * primes. Splitting costs one lattice reduction, whatever the primes, and d sums.
// With one prime, the two are level at an index of about this many times d^2. A character is cheaper than a point.
constexpr int DUAL_INDEX_PER_ENTRY = 10;
constexpr int PRIMAL_INDEX_PER_ENTRY = 8;
// With many primes the reduction no longer counts, and the index falls to a quarter.
int break_even_index(int per_entry, int d, int primes) { return per_entry * d * d * (primes + 3) / (4 * primes); }
// Each prime keeps a table of roots for each order. All of them together should stay in the processor's cache.
int most_tabled_order(int primes) { return 8000 / (primes + 8) + 16; }
// A character with a pole costs about as much as a subcone, and a split leads to a few times d of those.
constexpr int MOST_POLAR_PER_DIMENSION = 4;

Shortcut small_dual("cones: small enough for characters", "the index is at most Group::MAX_ORDER");
Shortcut small_primal("cones: small enough to list", "the index is at most Group::MAX_ORDER");
Shortcut missing_roots("cones: split for want of roots of unity", "splitting lowers any index above 1");
Shortcut many_poles("cones: split for too many poles", "splitting lowers any index above 1");

}  // namespace

ConeSum::ConeSum(const std::vector<Field>& fields, const Row& mu, Workers& workers, SumOfWorker sum_of)
    : fields_(fields),
      mu_(mu),
      workers_(workers),
      sum_of_(std::move(sum_of)),
      d_(mu.size()),
      reducer_(d_),
      group_(d_),
      weights_((d_ + 1) * fields.size()),
      corner_(d_ + 1),
      start_(d_ + 1) {
    for (const Field& field : fields) {
        sums.emplace_back(field, d_);
        shared_order_ = std::gcd(shared_order_, field.prime() - 1);
    }
    int primes = fields.size();
    dual_limit_ = std::min(break_even_index(DUAL_INDEX_PER_ENTRY, d_, primes), most_tabled_order(primes));
    primal_limit_ = std::min(break_even_index(PRIMAL_INDEX_PER_ENTRY, d_, primes), Group::MAX_ORDER);
}

void ConeSum::sort_characters(int index) {
    auto& [paired, single, polar] = characters_;
    paired.clear();
    single.clear();
    polar.clear();
    // The second half of a cyclic group is conjugate to the first; otherwise the first coordinate tells.
    bool cyclic = group_.cyclic();
    int count = cyclic ? index / 2 + 1 : index;
    group_.list(nullptr, count);
    for (int element = 1; element < count; ++element) {
        int side = 2 * (cyclic ? element : group_[element][1]) - group_.exponent();
        if (group_.has_zero_coordinate(element)) {
            polar.push_back(element);
            if (cyclic && side < 0)
                polar.push_back(-element);
        } else if (side <= 0) {
            (side ? paired : single).push_back(element);
        }
    }
}

// Coordinates of lattice points are multiples of `stride`: move the corner up to one, then list the coset.
void ConeSum::list_parallelepiped(const Cone<Word>& cone) {
    const Word stride = int(cone.index) / group_.exponent();
    for (int j = 1; j <= d_; ++j) {
        const Word steps = ceil_div(cone.corner[j], stride);
        corner_[j] = steps * stride;
        start_[j] = floor_mod<Word>(-steps, group_.exponent());
    }
    group_.list(start_.data(), cone.index);
}

// False if the cone has to be split.
bool ConeSum::add_directly(const Cone<Word>& cone) {
    assert(primal_limit_ >= 1 && dual_limit_ >= 1);
    if (cone.primal ? !small_primal.when(cone.index <= primal_limit_) : !small_dual.when(cone.index <= dual_limit_))
        return false;
    int index = cone.index;
    bool unimodular = index == 1 && !cone.primal;
    if (!unimodular)
        group_.analyse(cone.lattice.data(), index);
    if (!unimodular && !cone.primal) {
        if (missing_roots.when(shared_order_ % group_.exponent()))
            return false;
        sort_characters(index);
        if (many_poles.when(int(characters_.polar.size()) > MOST_POLAR_PER_DIMENSION * d_))
            return false;
    }
    if (!cone.share.owns_leaf())
        return true;
    if (cone.primal)
        list_parallelepiped(cone);
    for (std::size_t p = 0; p < sums.size(); ++p) {
        const Residue* weights = &cone.weights[p * (d_ + 1)];
        if (cone.primal)
            sums[p].add_primal(weights, cone.sign, index, group_, corner_.data());
        else if (unimodular)
            sums[p].add_unimodular(weights, cone.sign);
        else
            sums[p].add_dual(weights, cone.sign, index, group_, characters_);
    }
    ++cones;
    Watch::spend(long(d_) * (d_ + index) * sums.size() + 50);
    return true;
}

}  // namespace barvinok
