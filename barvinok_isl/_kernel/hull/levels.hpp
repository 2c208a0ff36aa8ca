// Counts the lattice points of a thin sliver of a conic, one lattice line ("level") at a time.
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
    Wide constant, growth, bend;
    Word offset, drift, spacing, lag, lead, period, periods;
};

// The points in the region on the levels before `levels`. That level is in the region on both sides of the sliver,
// and so, by convexity, is all that lies further in.
struct Tally {
    Word points, levels;
};

inline Tally tally_in_integers(const Sliver& s) {
    // The test is (spacing*t - offset - drift*j)^2 <= bound, where bound is a quadratic in j.
    Wide bound = s.spacing * s.constant + Wide(s.offset) * s.offset;
    const Wide curvature = Wide(s.drift) * s.drift - s.spacing * s.bend;
    Wide growth = 2 * (s.spacing * s.growth + Wide(s.offset) * s.drift) + curvature;
    const Divisor spacing(s.spacing), period(s.period);
    const Quotient centre_step = spacing.divide(s.drift), first_step = period.divide(s.lag);
    Quotient centre = spacing.divide(s.offset), first{0, s.lead};
    for (Tally tally{0, 0};; ++tally.levels) {
        const Quotient reach = spacing.divide(small_root(bound));
        const Word middle = centre.whole - first.whole;
        const Word begin = middle - reach.whole + (centre.rest > reach.rest);
        const Word end = middle + reach.whole + (centre.rest + reach.rest >= s.spacing) + 1;
        if (std::max(begin, s.periods - end) < 0) return tally;
        tally.points += std::max<Word>(std::min(end, s.periods) - std::max<Word>(begin, 0), 0);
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
inline bool exact_in_doubles(const Sliver& s, double levels) {
    const double spacing = double(s.spacing), lag = std::abs(double(s.lag)) * levels;
    const double centre = (std::abs(double(s.offset)) + std::abs(double(s.drift)) * levels) / spacing;
    const double span = double(s.periods) + lag / double(s.period) + 1 + centre;
    const double size =
        magnitude(s.constant) + (2 * magnitude(s.growth) + magnitude(s.bend) * levels) * levels + spacing * span * span;
    return size < std::min(0x1p52, 0x1p43 * spacing) && lag < 0x1p43;
}

// Four levels at a time, with integers held in doubles. The square root only names the integer nearest to each end
// of a level; the exact test then says whether it is in. Gives nothing if the numbers are too large for that.
[[gnu::target("avx")]] inline std::optional<Tally> tally_in_vectors(const Sliver& s) {
    constexpr int nearest = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
    const double constant = approximate_signed(s.constant), growth = 2 * approximate_signed(s.growth);
    const double bend = approximate_signed(s.bend), offset = 2 * double(s.offset), drift = 2 * double(s.drift);
    const double spacing = double(s.spacing), inverse = 1 / spacing, width = double(s.periods - 1);
    // floor(k/period) is the integer nearest to (k + 1/2)/period - 1/2, which is never near a tie.
    const double lag = double(s.lag) / double(s.period), lead = (double(s.lead) + 0.5) / double(s.period) - 0.5;
    if (!exact_in_doubles(s, 16)) return std::nullopt;

    const __m256d zero = _mm256_setzero_pd(), one = zero + 1;
    __m256d j = {0, 1, 2, 3}, points = zero;
    for (Word levels = 3;; levels += 4, j += 4) {
        const __m256d c = constant + (growth - bend * j) * j, b = offset + drift * j, centre = b * (inverse / 2);
        const __m256d reach = _mm256_sqrt_pd(_mm256_max_pd(centre * centre + c * inverse, zero));
        const __m256d first = _mm256_round_pd(j * lag + lead, nearest), last = first + width;
        const __m256d left = _mm256_round_pd(centre - reach, nearest), right = _mm256_round_pd(centre + reach, nearest);
        const __m256d low = _mm256_max_pd(left, first), high = _mm256_min_pd(right, last);
        const __m256d low_is_in = _mm256_and_pd(_mm256_cmp_pd((spacing * low - b) * low, c, _CMP_LE_OQ), one);
        const __m256d high_is_out = _mm256_and_pd(_mm256_cmp_pd((spacing * high - b) * high, c, _CMP_GT_OQ), one);
        points += _mm256_max_pd(high - low + low_is_in - high_is_out, zero);
        if (_mm256_movemask_pd(_mm256_cmp_pd(_mm256_min_pd(first - left, right - last), one, _CMP_GT_OQ))) {
            if (!exact_in_doubles(s, double(levels))) return std::nullopt;
            return Tally{Word(points[0] + points[1] + points[2] + points[3]) - s.periods, levels};
        }
    }
}

#else

inline bool has_vectors() { return false; }
inline std::optional<Tally> tally_in_vectors(const Sliver&) { return std::nullopt; }

#endif

}  // namespace hull
