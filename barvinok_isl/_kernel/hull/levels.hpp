// Counts the lattice points of a thin sliver of a conic, one lattice line ("level") at a time.
// A line meets a convex region in an interval, whose ends are the roots of a quadratic: one square root for each level.
#pragma once

#include <algorithm>
#include <optional>

#include "integers.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace hull {

// Level j >= 0 has the points t with 0 <= t - floor((j*lag + lead) / period) < periods. One is in the region when
//     constant + 2*growth*j - bend*j^2 + 2*(offset + drift*j)*t - spacing*t^2 >= 0.
struct Sliver {
    Wide constant;
    Wide growth;
    Wide bend;
    Word offset;
    Word drift;
    Word spacing;
    Word lag;
    Word lead;
    Word period;
    Word periods;
};

// The points in the region on the levels before `levels`. That level is in the region on both sides of the sliver,
// and so, by convexity, is all that lies further in.
struct Tally {
    Word points;
    Word levels;
};

inline Tally tally_in_integers(const Sliver& sliver) {
    assert(sliver.spacing > 0 && 0 <= sliver.lead && sliver.lead < sliver.period && sliver.periods > 0);
    // The test is (spacing*t - offset - drift*j)^2 <= bound, where bound is a quadratic in j.
    Wide bound = sliver.spacing * sliver.constant + Wide(sliver.offset) * sliver.offset;
    const Wide curvature = Wide(sliver.drift) * sliver.drift - sliver.spacing * sliver.bend;
    Wide growth = 2 * (sliver.spacing * sliver.growth + Wide(sliver.offset) * sliver.drift) + curvature;
    const Divisor spacing(sliver.spacing);
    const Divisor period(sliver.period);
    const Quotient centre_step = spacing.divide(sliver.drift);
    const Quotient first_step = period.divide(sliver.lag);
    Quotient centre = spacing.divide(sliver.offset);
    Quotient first{0, sliver.lead};
    for (Tally tally{0, 0};; ++tally.levels) {
        const Quotient reach = spacing.divide(small_root(bound));
        const Word middle = centre.whole - first.whole;
        const Word begin = middle - reach.whole + (centre.rest > reach.rest);
        const Word end = middle + reach.whole + (centre.rest + reach.rest >= sliver.spacing) + 1;
        if (std::max(begin, sliver.periods - end) < 0)
            return tally;
        tally.points += std::max<Word>(std::min(end, sliver.periods) - std::max<Word>(begin, 0), 0);
        bound += growth;
        growth += 2 * curvature;
        spacing.add(centre, centre_step);
        period.add(first, first_step);
    }
}

#ifdef __x86_64__

inline bool has_vectors() { return __builtin_cpu_supports("avx"); }

// Whether, on the first `levels` levels, every term of the test is an integer below 2^52, which doubles add and
// multiply exactly, and the rounding errors in a root add up to less than 1/4.
inline bool exact_in_doubles(const Sliver& sliver, double levels) {
    const double spacing = double(sliver.spacing);
    const double lag = std::abs(double(sliver.lag)) * levels;
    const double centre = (std::abs(double(sliver.offset)) + std::abs(double(sliver.drift)) * levels) / spacing;
    const double span = double(sliver.periods) + lag / double(sliver.period) + 1 + centre;
    const double size = magnitude(sliver.constant) +
                        (2 * magnitude(sliver.growth) + magnitude(sliver.bend) * levels) * levels +
                        spacing * span * span;
    // 2^43 leaves 9 of a double'sliver bits for the rounding errors of a root and of a quotient.
    return size < std::min(0x1p52, 0x1p43 * spacing) && lag < 0x1p43;
}

// A sliver has about this many levels. Testing for them first spares most of the tallies that would be thrown away.
constexpr double USUAL_LEVELS = 16;

// Four levels at a time, with integers held in doubles. The square root only names the integer nearest to each end
// of a level; the exact test then says whether it is in. Gives nothing if the numbers are too large for that.
[[gnu::target("avx")]] inline std::optional<Tally> tally_in_vectors(const Sliver& sliver) {
    constexpr int nearest = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
    const double constant = approximate_signed(sliver.constant);
    const double growth = 2 * approximate_signed(sliver.growth);
    const double bend = approximate_signed(sliver.bend);
    const double offset = 2 * double(sliver.offset);
    const double drift = 2 * double(sliver.drift);
    const double spacing = double(sliver.spacing);
    const double inverse = 1 / spacing;
    const double width = double(sliver.periods - 1);
    // floor(k/period) is the integer nearest to (k + 1/2)/period - 1/2, which is never near a tie.
    const double lag = double(sliver.lag) / double(sliver.period);
    const double lead = (double(sliver.lead) + 0.5) / double(sliver.period) - 0.5;
    if (!exact_in_doubles(sliver, USUAL_LEVELS))
        return std::nullopt;

    const __m256d zero = _mm256_setzero_pd();
    const __m256d one = zero + 1;
    __m256d j = {0, 1, 2, 3};
    __m256d points = zero;
    for (Word levels = 3;; levels += 4) {
        const __m256d c = constant + (growth - bend * j) * j;
        const __m256d b = offset + drift * j;
        const __m256d centre = b * (inverse / 2);
        const __m256d reach = _mm256_sqrt_pd(_mm256_max_pd(centre * centre + c * inverse, zero));
        const __m256d first = _mm256_round_pd(j * lag + lead, nearest);
        const __m256d last = first + width;
        const __m256d left = _mm256_round_pd(centre - reach, nearest);
        const __m256d right = _mm256_round_pd(centre + reach, nearest);
        const __m256d low = _mm256_max_pd(left, first);
        const __m256d high = _mm256_min_pd(right, last);
        const __m256d low_is_in = _mm256_and_pd(_mm256_cmp_pd((spacing * low - b) * low, c, _CMP_LE_OQ), one);
        const __m256d high_is_out = _mm256_and_pd(_mm256_cmp_pd((spacing * high - b) * high, c, _CMP_GT_OQ), one);
        points += _mm256_max_pd(high - low + low_is_in - high_is_out, zero);
        if (_mm256_movemask_pd(_mm256_cmp_pd(_mm256_min_pd(first - left, right - last), one, _CMP_GT_OQ))) {
            if (!exact_in_doubles(sliver, double(levels)))
                return std::nullopt;
            return Tally{Word(points[0] + points[1] + points[2] + points[3]) - sliver.periods, levels};
        }
        j += 4;
    }
}

#else

inline bool has_vectors() { return false; }
inline std::optional<Tally> tally_in_vectors(const Sliver&) { return std::nullopt; }

#endif

}  // namespace hull
