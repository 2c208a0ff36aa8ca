// Machine integers that throw where they would wrap, and the flag that ends a long loop.
#pragma once
#include <atomic>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace cache {

using Int = std::int64_t;
using Row = std::vector<Int>;  // A constant, then one coefficient a variable.

[[noreturn]] inline void overflow() {
    throw std::overflow_error("an address or a loop counter needs more than 63 bits");
}

inline Int add(Int a, Int b) {
    Int sum;
    if (__builtin_add_overflow(a, b, &sum))
        overflow();
    return sum;
}

inline Int subtract(Int a, Int b) {
    Int difference;
    if (__builtin_sub_overflow(a, b, &difference))
        overflow();
    return difference;
}

inline Int multiply(Int a, Int b) {
    Int product;
    if (__builtin_mul_overflow(a, b, &product))
        overflow();
    return product;
}

// sum + a * b
inline Int add_product(Int sum, Int a, Int b) { return add(sum, multiply(a, b)); }

// The divisor must be positive, here and in `modulo`.
inline Int floor_divide(Int a, Int divisor) {
    if (divisor == 1)
        return a;
    return a / divisor - (a % divisor < 0);
}

inline Int modulo(Int a, Int divisor) {
    if ((divisor & (divisor - 1)) == 0)
        return a & (divisor - 1);
    const Int rest = a % divisor;
    return rest < 0 ? rest + divisor : rest;
}

// Set by one thread, so that the loops of others throw Stopped.
class Stop {
public:
    struct Stopped : std::runtime_error {
        Stopped() : std::runtime_error("stopped") {}
    };
    void set() { set_ = true; }
    void check() const {
        if (set_.load(std::memory_order_relaxed))
            throw Stopped();
    }

private:
    std::atomic<bool> set_ = false;
};

}  // namespace cache
