#include "integration/fraction_sum.hpp"

#include <stdexcept>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

constexpr int GUARD_BITS = 62;  // far more than the bits of any number of terms

// Joins neighbours until one is left, so that the long numbers meet few times.
template <class Join>
Int in_pairs(Row numbers, Join join) {
    for (std::size_t step = 1; step < numbers.size(); step *= 2) {
        for (std::size_t i = 0; i + step < numbers.size(); i += 2 * step) {
            numbers[i] = join(numbers[i], numbers[i + step]);
            Watch::spend(numbers[i].bit_length());
        }
    }
    return numbers.at(0);
}

}  // namespace

FractionSum::FractionSum(const Int& denominator, int workers)
    : denominator_(denominator), scale_(denominator * power(2, GUARD_BITS)), shares_(workers) {
    assert(denominator > 0);
}

void FractionSum::add(Int top, Int bottom, int worker) {
    assert(bottom);
    Share& share = shares_[worker];
    Batch batch{std::move(top), std::move(bottom), 1};
    while (!share.open.empty() && share.open.back().terms <= batch.terms) {
        const Batch& other = share.open.back();
        batch = {batch.top * other.bottom + other.top * batch.bottom, batch.bottom * other.bottom,
                 batch.terms + other.terms};
        share.open.pop_back();
    }
    const int bits = batch.bottom.bit_length();
    Watch::spend(bits + 1);
    share.open.push_back(std::move(batch));
    if (bits >= denominator_.bit_length())
        close(share);
}

// Rounds the last open batch into the total.
void FractionSum::close(Share& share) const {
    share.scaled += floor_div(share.open.back().top * scale_, share.open.back().bottom);
    share.open.pop_back();
    ++share.roundings;
}

Ratio FractionSum::total() {
    Int scaled;
    long roundings = 0;
    for (Share& share : shares_) {
        while (!share.open.empty())
            close(share);
        scaled += share.scaled;
        roundings += share.roundings;
    }
    const Int guard = power(2, GUARD_BITS);
    const Int top = ceil_div(scaled, guard);
    if (top * guard - scaled > roundings)
        throw std::logic_error("a sum of fractions has another denominator than was proved");
    return {top, denominator_};
}

Int integral_denominator(const Denominators& vertices, int dimension, int degree) {
    Row distinct;
    Row repeated;
    for (const auto& [denominator, count] : vertices) {
        distinct.push_back(denominator);
        repeated.push_back(power(denominator, std::min<long>(count, dimension + 1)));
    }
    const Int lcm = in_pairs(distinct, [](const Int& a, const Int& b) { return exact_div(a, gcd(a, b)) * b; });
    const Int product = in_pairs(repeated, [](const Int& a, const Int& b) { return a * b; });
    return gcd(product, power(lcm, dimension + 1)) * power(lcm, degree);
}

}  // namespace barvinok
