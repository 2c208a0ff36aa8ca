#include "arithmetic/modular.hpp"

#include <mutex>
#include <numeric>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

constexpr std::uint64_t CEILING = std::uint64_t(1) << 60;
constexpr int SMALL_PRIMES[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};

// GMP's Baillie-PSW test is proven exact below 2^64.
bool is_prime(std::uint64_t number) {
    mp_limb_t limb = number;
    mpz_t view;
    return mpz_probab_prime_p(mpz_roinit_n(view, &limb, 1), 1);
}

// The primes 1 modulo SMOOTH in falling order; when those run out, the others that are 1 modulo lcm(1, ..., 16).
std::uint64_t prime_after(std::uint64_t last) {
    constexpr std::uint64_t PLENTIFUL = 720720;
    if (last % Field::SMOOTH == 1) {
        while ((last -= Field::SMOOTH) > CEILING / 16)
            if (is_prime(last)) return last;
        last = CEILING / PLENTIFUL * PLENTIFUL + 1;
    }
    do last -= PLENTIFUL;
    while (last % Field::SMOOTH == 1 || !is_prime(last));
    return last;
}

Field field_number(std::size_t index) {
    static std::mutex mutex;
    static std::vector<Field> known;
    std::lock_guard lock(mutex);
    while (known.size() <= index)
        known.emplace_back(
            prime_after(known.empty() ? (CEILING / Field::SMOOTH + 1) * Field::SMOOTH + 1 : known.back().prime()));
    return known[index];
}

}  // namespace

Field::Field(std::uint64_t prime)
    : prime_(prime),
      inverse_(Divisor(prime).quotient(1)),
      one_(-prime % prime),
      square_(Product(one_) * one_ % prime),
      smooth_order_(std::gcd(prime - 1, SMOOTH)) {
    for (Word base = 2;; ++base) {
        smooth_root_ = power(from(base), (prime - 1) / smooth_order_);
        bool primitive = true;
        for (int factor : SMALL_PRIMES)
            primitive = primitive && (smooth_order_ % factor || power(smooth_root_, smooth_order_ / factor) != one_);
        if (primitive) return;
    }
}

Residue Field::power(Residue base, std::uint64_t exponent) const {
    Residue result = one_;
    for (; exponent; exponent >>= 1, base = mul(base, base))
        if (exponent & 1) result = mul(result, base);
    return result;
}

void Field::invert_all(Residue* entries, int count) const {
    std::vector<Residue> before(count);
    Residue running = one_;
    for (int i = 0; i < count; ++i) before[i] = running, running = mul(running, entries[i]);
    running = inverse(running);
    for (int i = count; i--;) running = mul(running, std::exchange(entries[i], mul(running, before[i])));
}

Residue Field::root_of_unity(int order) const { return power(smooth_root_, smooth_order_ / order); }

std::vector<Field> fields_above(const Int& bound, int skipped) {
    std::vector<Field> fields;
    for (Int product = 1; fields.empty() || product <= bound; product *= Word(fields.back().prime())) {
        fields.push_back(field_number(skipped + fields.size()));
        Watch::spend(product.bit_length());
    }
    return fields;
}

}  // namespace barvinok
