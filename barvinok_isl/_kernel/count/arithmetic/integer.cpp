#include "arithmetic/integer.hpp"

#include <cmath>
#include <cstdlib>
#include <numeric>
#include <stdexcept>
#include <vector>

namespace barvinok {
namespace {

Shortcut narrowed("integers: GMP's result back in a word",
                  "every value of 63 bits is kept in a word, so == may compare words");
Shortcut wide_cross("integers: a b - c d in 128 bits", "all five numbers and the dividend have at most 63 bits");

// These bound the memory that a thread keeps idle to about 2 MiB.
constexpr std::size_t MOST_SPARES = 4096;
constexpr int MOST_SPARE_LIMBS = 64;
Shortcut reused("integers: GMP's memory kept for reuse", "whoever takes a spare overwrites its value");

// Released GMP integers are kept for reuse: allocation would cost more than the arithmetic.
class Spares {
public:
    ~Spares() {
        for (mpz_ptr value : kept_)
            destroy(value);
    }
    mpz_ptr take() {
        if (kept_.empty()) {
            mpz_ptr value = new __mpz_struct;
            mpz_init(value);
            return value;
        }
        mpz_ptr value = kept_.back();
        kept_.pop_back();
        return value;
    }
    void give(mpz_ptr value) {
        if (reused.when(kept_.size() < MOST_SPARES && value->_mp_alloc <= MOST_SPARE_LIMBS))
            kept_.push_back(value);
        else
            destroy(value);
    }

private:
    static void destroy(mpz_ptr value) {
        mpz_clear(value);
        delete value;
    }
    std::vector<mpz_ptr> kept_;
};
thread_local Spares spares;

}  // namespace

// Any Int as a read-only GMP integer, without allocation.
struct Int::View {
    explicit View(const Int& value) : limb(value.small() ? std::abs(value.word()) : 0) {
        local = {0, value.sign(), &limb};
        pointer = value.small() ? &local : value.big();
    }
    operator mpz_srcptr() const { return pointer; }
    mp_limb_t limb;
    __mpz_struct local;
    mpz_srcptr pointer;
};

Word Int::box(Word value) {
    mpz_ptr result = spares.take();
    mpz_set_si(result, value);
    return reinterpret_cast<Word>(result) + 1;
}

Word Int::clone(const Int& other) {
    mpz_ptr result = spares.take();
    mpz_set(result, other.big());
    return reinterpret_cast<Word>(result) + 1;
}

Int Int::adopt(mpz_ptr value) {
    Word bits = 0;
    const bool fits =
        mpz_size(value) <= 1 && mpz_fits_slong_p(value) && !__builtin_mul_overflow(mpz_get_si(value), 2, &bits);
    if (!narrowed.when(fits))
        return raw(reinterpret_cast<Word>(value) + 1);
    spares.give(value);
    return raw(bits);
}

void Int::release() { spares.give(big()); }

Int Int::apply(void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr), const Int& a, const Int& b) {
    mpz_ptr result = spares.take();
    operation(result, View(a), View(b));
    return adopt(result);
}

int Int::compare(const Int& a, const Int& b) { return mpz_cmp(View(a), View(b)); }

Int Int::parse(const char* digits, int base) {
    mpz_ptr value = spares.take();
    bool valid = mpz_set_str(value, digits, base) == 0;
    if (!valid)
        mpz_set_ui(value, 0);
    Int result = adopt(value);
    if (!valid)
        throw std::invalid_argument("not an integer");
    return result;
}

std::string Int::text(int base) const {
    if (small() && base == 10)
        return std::to_string(word());
    View view(*this);
    std::string digits(mpz_sizeinbase(view, base) + 2, '\0');
    return mpz_get_str(digits.data(), base, view);
}

int Int::bit_length() const {
    if (!small())
        return mpz_sizeinbase(big(), 2);
    return bits_ ? 64 - __builtin_clzll(std::abs(word())) : 0;
}

double Int::log2() const {
    long exponent = 0;
    double mantissa = small() ? double(word()) : mpz_get_d_2exp(&exponent, big());
    return std::log2(std::fabs(mantissa)) + exponent;
}

std::uint64_t Int::residue(std::uint64_t modulus) const {
    if (!small())
        return mpz_fdiv_ui(big(), modulus);
    Word rest = std::uint64_t(std::abs(word())) < modulus ? word() : word() % Word(modulus);
    return rest < 0 ? rest + modulus : rest;
}

double ratio(const Int& a, const Int& b) {
    if (Int::both_small(a, b))
        return double(a.word()) / b.word();
    long up = 0;
    long down = 0;
    double mantissa = mpz_get_d_2exp(&up, Int::View(a)) / mpz_get_d_2exp(&down, Int::View(b));
    return std::scalbln(mantissa, up - down);
}

Int gcd(const Int& a, const Int& b) {
    if (!Int::both_small(a, b))
        return Int::apply(mpz_gcd, a, b);
    return a == 1 || b == 1 ? 1 : std::gcd(a.word(), b.word());
}

Int power(const Int& base, unsigned long exponent) {
    mpz_ptr result = spares.take();
    mpz_pow_ui(result, Int::View(base), exponent);
    return Int::adopt(result);
}

Int inverse_mod(const Int& a, const Int& modulus) {
    mpz_ptr result = spares.take();
    if (!mpz_invert(result, Int::View(a), Int::View(modulus)))
        mpz_set_ui(result, 0);
    return Int::adopt(result);
}

Int cross_div(const Int& a, const Int& b, const Int& c, const Int& d, const Int& divisor) {
    assert(!floor_mod(a * b - c * d, divisor));
    if (Int::both_small(a, b) && Int::both_small(c, d) && divisor.small()) {
        const Wide top = Wide(a.word()) * b.word() - Wide(c.word()) * d.word();
        if (wide_cross.when(top == Word(top) && Word(top) >> 62 == Word(top) >> 63))
            return floor_div(Word(top), divisor.word());
    }
    mpz_ptr result = spares.take();
    mpz_mul(result, Int::View(a), Int::View(b));
    mpz_submul(result, Int::View(c), Int::View(d));
    mpz_divexact(result, result, Int::View(divisor));
    return Int::adopt(result);
}

}  // namespace barvinok
