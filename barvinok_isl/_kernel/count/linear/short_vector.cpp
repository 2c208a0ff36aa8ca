#include "linear/short_vector.hpp"

#include <stdexcept>

#include "linear/lattice.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Lovasz's constant. Nearer to 1, the vectors are hardly shorter and take longer to find.
constexpr double LOVASZ = 0.9;
// Times d^2, more steps than a reduction of words needs unless rounding makes it cycle.
constexpr int MOST_STEPS_PER_ENTRY = 200;
// After subtracting multiples this large, a row's factorisation has lost too many digits and is made again.
constexpr double MOST_CANCELLATION = 1e4;

Shortcut reduced_in_words("short vector: words sufficed", "no step is taken whose result could pass 61 bits");

// A guess at the work below a subcone of this index. Only comparisons matter.
// Small cones cost about the root of their index. Beyond a word the guess goes on from there, at a power of the digits.
double work_below(Word index) { return index ? 1 + __builtin_sqrtf(float(std::abs(index))) : 0; }
double work_below(const Int& index) {
    return index.small() ? work_below(index.word()) : 2e9 * std::pow(index.log2() / 62, 3);
}

// The entry modulo the index, in [-index/2, index/2].
template <class T>
T centred(const T& entry, const T& index) {
    T twice = entry + entry;
    return twice <= index && twice >= -index ? entry : entry - floor_div(twice + index, index + index) * index;
}

// The best row, then improved by adding or subtracting other rows.
template <class T>
void choose(const T* rows, int d, const T& index, T* chosen) {
    int width = d + 1;
    double least = INFINITY;
    std::fill(chosen, chosen + width, T(0));
    auto consider = [&](const T* row, auto entry) {
        double work = 0;
        for (int j = 1; j < width && work < least; ++j)
            work += work_below(centred<T>(entry(row, j), index));
        if (work == 0 || work >= least)
            return false;
        least = work;
        for (int j = 0; j < width; ++j)
            chosen[j] = centred<T>(entry(row, j), index);
        return true;
    };
    for (int i = 0; i < d; ++i)
        consider(rows + i * width, [](const T* row, int j) { return row[j]; });
    for (int i = 0; i < d; ++i) {
        if (consider(rows + i * width, [&](const T* row, int j) { return chosen[j] + row[j]; }))
            continue;
        consider(rows + i * width, [&](const T* row, int j) { return chosen[j] - row[j]; });
    }
    if (least == INFINITY)
        throw std::logic_error("a unimodular cone cannot be split");
    if (std::none_of(chosen + 1, chosen + width, [](const T& entry) { return entry > 0; }))
        for (int j = 0; j < width; ++j)
            chosen[j] = -chosen[j];
    if (chosen[0] > 0)
        chosen[0] -= index;
}

}  // namespace

void choose_short_vector(Int* rows, int d, const Int& index, Int* chosen) {
    assert(index > 1);
    reduce_basis(rows, d, d + 1, 1);
    for (int i = 0; i < d; ++i)
        rows[i * (d + 1)] = floor_mod(rows[i * (d + 1)], index);
    choose(rows, d, index, chosen);
}

// Row k of the Cholesky factorisation, from the rows before it.
void WordReducer::orthogonalise(int k) {
    const double* row = &real_[k * d_];
    double* gram = &gram_[k * d_];
    double* mu = &mu_[k * d_];
    for (int j = 0; j <= k; ++j) {
        double product = 0;
        for (int i = 0; i < d_; ++i)
            product += row[i] * real_[j * d_ + i];
        for (int i = 0; i < j; ++i)
            product -= mu_[j * d_ + i] * gram[i];
        gram[j] = product;
        if (j < k)
            mu[j] = product * inverse_norm_[j];
    }
}

// Schnorr and Euchner's (1994) variant: the rows stay exact, and rounding can only cost quality.
bool WordReducer::reduce(Word* rows, Word index) {
    const int d = d_;
    const int width = d + 1;
    // Copies row k to floating point, and returns its largest magnitude.
    auto refresh = [&](int k) {
        double largest = 0;
        for (int j = 0; j < d; ++j) {
            real_[k * d + j] = rows[k * width + j + 1];
            largest = std::max(largest, std::fabs(real_[k * d + j]));
        }
        return largest;
    };
    double largest = 0;
    for (int k = 0; k < d; ++k)
        largest = std::max(largest, refresh(k));
    int steps = MOST_STEPS_PER_ENTRY * d * d;
    for (int k = 0; k < d;) {
        if (--steps < 0 || largest > double(Word(1) << BITS))
            return false;
        orthogonalise(k);
        Word* row = rows + k * width;
        double* mu = &mu_[k * d];
        double reach = 1;  // no entry of this row is above reach * largest
        for (int l = k - 1; l >= 0; --l) {
            if (std::fabs(mu[l]) <= SIZE_REDUCED)
                continue;
            double quotient = nearest_integer(mu[l]);
            reach += std::fabs(quotient);
            const Word* other = rows + l * width;
            if (!(reach * largest < 0x1p61)) {  // the loose bound fails: look at these two rows themselves
                if (!(std::fabs(quotient) * refresh(l) + refresh(k) < 0x1p59))
                    return false;
            }
            Wide phase = row[0] - Wide(Word(quotient)) * other[0];
            row[0] = phase > -(Word(1) << BITS) && phase < (Word(1) << BITS) ? phase : phase % index;
            for (int j = 1; j < width; ++j)
                row[j] -= Word(quotient) * other[j];
            for (int j = 0; j < l; ++j)
                mu[j] -= quotient * mu_[l * d + j];
            mu[l] -= quotient;
        }
        if (reach > 1)
            largest = std::max(largest, refresh(k));
        if (reach > MOST_CANCELLATION)
            continue;
        double norm = gram_[k * d + k];
        if (k > 0 && norm < (LOVASZ - mu[k - 1] * mu[k - 1]) * gram_[(k - 1) * (d + 1)]) {
            std::swap_ranges(row, row + width, row - width);
            std::swap_ranges(&real_[k * d], &real_[k * d] + d, &real_[(k - 1) * d]);
            --k;
        } else {
            inverse_norm_[k++] = 1 / norm;
        }
    }
    return largest <= double(Word(1) << BITS);
}

bool WordReducer::choose_short_vector(Word* rows, Word index, Word* chosen) {
    Watch::spend(4L * d_ * d_ * d_ + 100);
    assert(1 < index && index < Word(1) << BITS);
    if (!reduced_in_words.when(reduce(rows, index)))
        return false;
    choose(rows, d_, index, chosen);
    return true;
}

}  // namespace barvinok
