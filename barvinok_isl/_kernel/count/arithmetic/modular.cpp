#include "arithmetic/modular.hpp"

#include <mutex>
#include <numeric>

#include "arithmetic/rows.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

constexpr std::uint64_t CEILING = std::uint64_t(1) << 60;
constexpr std::uint64_t LEAST_PRIME = CEILING / 16;  // a smaller one would carry too few bits for its cost
constexpr int SMALL_PRIMES[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};  // the factors of Field::SMOOTH
// lcm(1, ..., 16). Only a few dozen primes are 1 modulo SMOOTH, but any number are 1 modulo this.
constexpr std::uint64_t PLENTIFUL = 720720;
// An unlucky mu is far likelier than an unlucky prime, so the second attempt changes only mu.
constexpr int ATTEMPTS_WITH_FIRST_PRIMES = 2;

Shortcut plentiful_primes("primes: those with fewer roots of unity",
                          "a cone is summed by characters only if every prime has its roots");

// GMP's Baillie-PSW test is proven exact below 2^64.
bool is_prime(std::uint64_t number) {
    mp_limb_t limb = number;
    mpz_t view;
    return mpz_probab_prime_p(mpz_roinit_n(view, &limb, 1), 1);
}

// The next of the primes that are 1 modulo PLENTIFUL and not modulo SMOOTH.
std::uint64_t plentiful_prime_below(std::uint64_t number) {
    assert(number % PLENTIFUL == 1);
    do
        number -= PLENTIFUL;
    while (number % Field::SMOOTH == 1 || !is_prime(number));
    return number;
}

// The primes 1 modulo SMOOTH in falling order; when those run out, the others that are 1 modulo PLENTIFUL.
std::uint64_t prime_after(std::uint64_t last) {
    if (last % Field::SMOOTH == 1) {
        for (last -= Field::SMOOTH; last > LEAST_PRIME; last -= Field::SMOOTH)
            if (is_prime(last))
                return last;
        last = CEILING / PLENTIFUL * PLENTIFUL + 1;
    }
    return plentiful_prime_below(last);
}

Field field_number(std::size_t index) {
    static std::mutex mutex;
    static std::vector<Field> known;
    std::lock_guard lock(mutex);
    constexpr std::uint64_t START = (CEILING / Field::SMOOTH + 1) * Field::SMOOTH + 1;
    while (known.size() <= index)
        known.emplace_back(prime_after(known.empty() ? START : known.back().prime()));
    return known[index];
}

// Calls `next` until the product of its fields' primes is above the bound.
template <class Next>
std::vector<Field> collect_fields(const Int& bound, Next next) {
    std::vector<Field> fields;
    Int product = 1;
    do {
        fields.push_back(next());
        product *= Word(fields.back().prime());
        Watch::spend(product.bit_length());
    } while (product <= bound);
    plentiful_primes.when(fields.back().prime() % Field::SMOOTH != 1);
    return fields;
}

}  // namespace

Field::Field(std::uint64_t prime)
    : prime_(prime),
      inverse_(Divisor(prime).quotient(1)),
      one_(-prime % prime),
      square_(Product(one_) * one_ % prime),
      smooth_order_(std::gcd(prime - 1, SMOOTH)) {
    assert(prime < CEILING && is_prime(prime));
    for (Word base = 2;; ++base) {
        smooth_root_ = power(from(base), (prime - 1) / smooth_order_);
        bool primitive = true;
        for (int factor : SMALL_PRIMES)
            primitive = primitive && (smooth_order_ % factor || power(smooth_root_, smooth_order_ / factor) != one_);
        if (primitive)
            return;
    }
}

Residue Field::power(Residue base, std::uint64_t exponent) const {
    Residue result = one_;
    for (; exponent; exponent >>= 1) {
        if (exponent & 1)
            result = mul(result, base);
        base = mul(base, base);
    }
    return result;
}

void Field::invert_all(Residue* entries, int count) const {
    std::vector<Residue> before(count);
    Residue running = one_;
    for (int i = 0; i < count; ++i) {
        before[i] = running;
        running = mul(running, entries[i]);
    }
    assert(running != 0);
    running = inverse(running);
    for (int i = count; i--;)
        running = mul(running, std::exchange(entries[i], mul(running, before[i])));
}

Residue Field::root_of_unity(int order) const {
    assert(smooth_order_ % order == 0);
    return power(smooth_root_, smooth_order_ / order);
}

std::vector<Field> fields_above(const Int& bound, int skipped) {
    return collect_fields(bound, [&] { return field_number(skipped++); });
}

std::vector<Field> fields_of_attempt(const Int& bound, int attempt, std::uint64_t salt) {
    if (attempt < ATTEMPTS_WITH_FIRST_PRIMES)
        return fields_above(bound, 0);
    const std::uint64_t start = CEILING - scramble(scramble(salt) + attempt) % (CEILING / 2);
    std::uint64_t last = (start / PLENTIFUL - 1) * PLENTIFUL + 1;
    return collect_fields(bound, [&] {
        last = plentiful_prime_below(last);
        return Field(last);
    });
}

}  // namespace barvinok
