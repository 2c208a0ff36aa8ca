#include "linear/lattice.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// A guess at the work below a subcone of this index. Only comparisons matter.
double work_below(Word index) { return index ? 1 + __builtin_sqrtf(float(std::abs(index))) : 0; }
double work_below(const Int& index) {
    return index.small() ? work_below(index.word()) : 2e9 * std::pow(index.log2() / 62, 3);
}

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
        for (int j = 1; j < width && work < least; ++j) work += work_below(centred<T>(entry(row, j), index));
        if (work == 0 || work >= least) return false;
        least = work;
        for (int j = 0; j < width; ++j) chosen[j] = centred<T>(entry(row, j), index);
        return true;
    };
    for (int i = 0; i < d; ++i) consider(rows + i * width, [](const T* row, int j) { return row[j]; });
    for (int i = 0; i < d; ++i) {
        if (consider(rows + i * width, [&](const T* row, int j) { return chosen[j] + row[j]; })) continue;
        consider(rows + i * width, [&](const T* row, int j) { return chosen[j] - row[j]; });
    }
    if (least == INFINITY) throw std::logic_error("a unimodular cone cannot be split");
    if (std::none_of(chosen + 1, chosen + width, [](const T& entry) { return entry > 0; }))
        for (int j = 0; j < width; ++j) chosen[j] = -chosen[j];
    if (chosen[0] > 0) chosen[0] -= index;
}

double nearest(double x) { return std::fabs(x) < 0x1p51 ? (x + 0x1.8p52) - 0x1.8p52 : x; }

}  // namespace

void reduce_basis(Int* rows, int count, int width, int carried) {
    // gram[i] is the Gram determinant of the first i rows, and lambda(i, j) = gram[j + 1] * mu(i, j).
    Row gram(count + 1, 1), lambdas(std::size_t(count) * count);
    auto lambda = [&](int i, int j) -> Int& { return lambdas[std::size_t(i) * count + j]; };
    auto row = [&](int i) { return rows + std::size_t(i) * width; };
    auto measured = [&](int i) { return Entries(row(i) + carried, width - carried); };
    auto size_reduce = [&](int k, int l) {
        Int quotient = round_div(lambda(k, l), gram[l + 1]);
        if (!quotient) return;
        for (int j = 0; j < width; ++j) row(k)[j] -= quotient * row(l)[j];
        lambda(k, l) -= quotient * gram[l + 1];
        for (int j = 0; j < l; ++j) lambda(k, j) -= quotient * lambda(l, j);
    };
    for (int k = 0, known = 0; k < count;) {
        Watch::spend(long(width + count) * (10 + gram[k].bit_length() / 4));
        if (k == known) {
            for (int j = 0; j <= k; ++j) {
                Int u = dot(measured(k), measured(j));
                for (int i = 0; i < j; ++i) u = cross_div(gram[i + 1], u, lambda(k, i), lambda(j, i), gram[i]);
                (j < k ? lambda(k, j) : gram[k + 1]) = std::move(u);
            }
            if (++known == 1) k = 1;
            continue;
        }
        size_reduce(k, k - 1);
        const Int& mixed = lambda(k, k - 1);
        Int swapped = cross_div(gram[k - 1], gram[k + 1], -mixed, mixed, gram[k]);
        if (swapped * 10 >= gram[k] * 9) {
            for (int l = k - 2; l >= 0; --l) size_reduce(k, l);
            ++k;
            continue;
        }
        std::swap_ranges(row(k), row(k) + width, row(k - 1));
        for (int j = 0; j < k - 1; ++j) std::swap(lambda(k, j), lambda(k - 1, j));
        for (int i = k + 1; i < known; ++i) {
            Int old = lambda(i, k);
            lambda(i, k) = cross_div(gram[k + 1], lambda(i, k - 1), mixed, old, gram[k]);
            lambda(i, k - 1) = cross_div(swapped, old, -mixed, lambda(i, k), gram[k + 1]);
        }
        gram[k] = std::move(swapped);
        k = std::max(1, k - 1);
    }
}

namespace {

// Floating point chooses the steps; each is an exact, unimodular change. False when it gives up.
bool insert_deeply(std::vector<std::vector<Word>>& rows) {
    const int count = rows.size(), width = rows[0].size();
    std::vector<std::vector<double>> real(count, std::vector<double>(width)), mu(count, std::vector<double>(count));
    std::vector<double> norm(count), gram(count);
    for (long k = 0, steps = 100L * count * count + 1000; k < count;) {
        Watch::spend((k + 1) * width);
        std::ranges::copy(rows[k], real[k].begin());
        double length = std::inner_product(real[k].begin(), real[k].end(), real[k].begin(), 0.0);
        bool moved = false;
        for (int j = 0; j < k; ++j) {
            gram[j] = std::inner_product(real[k].begin(), real[k].end(), real[j].begin(), 0.0);
            gram[j] -= std::inner_product(gram.begin(), gram.begin() + j, mu[j].begin(), 0.0);
            mu[k][j] = gram[j] / norm[j];
        }
        for (int l = k - 1; l >= 0; --l) {
            if (std::fabs(mu[k][l]) <= 0.51) continue;
            const double quotient = nearest(mu[k][l]);
            if (!(std::fabs(quotient) < 0x1p60)) return false;
            std::vector<Word> shorter = rows[k];
            for (int j = 0; j < width; ++j) {
                Wide entry = shorter[j] - Wide(Word(quotient)) * rows[l][j];
                if ((shorter[j] = entry) != entry) return false;
            }
            rows[k] = std::move(shorter), moved = true;
            for (int j = 0; j < l; ++j) mu[k][j] -= quotient * mu[l][j];
        }
        if (--steps < 0) return false;
        if (moved) continue;
        // The row goes where it lowers the product of the leading volumes most (Fontein, Schneider and Wagner).
        for (int j = 0; j < k; ++j) length -= mu[k][j] * gram[j];
        norm[k] = length;
        int place = k;
        double potential = 1, least = 0.99;
        for (int j = k - 1; j >= 0; --j) {
            length += mu[k][j] * gram[j];
            if ((potential *= length / norm[j]) < least) least = potential, place = j;
        }
        if (place < k) std::rotate(rows.begin() + place, rows.begin() + k, rows.begin() + k + 1), k = place;
        else if (norm[k++] <= 0) return false;
    }
    return true;
}

bool insert_deeply(Int* rows, int count, int width) {
    std::vector<std::vector<Word>> words(count);
    for (int i = 0; i < count * width; ++i) {
        if (!rows[i].small()) return false;
        words[i / width].push_back(rows[i].word());
    }
    const bool finished = insert_deeply(words);
    for (int i = 0; i < count * width; ++i) rows[i] = words[i / width][i % width];
    return finished;
}

}  // namespace

void reduce_basis_deeply(Int* rows, int count, int width) {
    if (!insert_deeply(rows, count, width)) reduce_basis(rows, count, width, 0), insert_deeply(rows, count, width);
}

void choose_short_vector(Int* rows, int d, const Int& index, Int* chosen) {
    reduce_basis(rows, d, d + 1, 1);
    for (int i = 0; i < d; ++i) rows[i * (d + 1)] = floor_mod(rows[i * (d + 1)], index);
    choose(rows, d, index, chosen);
}

// Row k of the Cholesky factorisation, from the rows before it.
void WordReducer::orthogonalise(int k) {
    const double* row = &real_[k * d_];
    double *gram = &gram_[k * d_], *mu = &mu_[k * d_];
    for (int j = 0; j <= k; ++j) {
        double product = 0;
        for (int i = 0; i < d_; ++i) product += row[i] * real_[j * d_ + i];
        for (int i = 0; i < j; ++i) product -= mu_[j * d_ + i] * gram[i];
        gram[j] = product;
        if (j < k) mu[j] = product * inverse_norm_[j];
    }
}

// Schnorr and Euchner's variant: the rows stay exact, and rounding can only cost quality.
bool WordReducer::reduce(Word* rows, Word index) {
    const int d = d_, width = d + 1;
    auto refresh = [&](int k) {
        double largest = 0;
        for (int j = 0; j < d; ++j) largest = std::max(largest, std::fabs(real_[k * d + j] = rows[k * width + j + 1]));
        return largest;
    };
    double largest = 0;
    for (int k = 0; k < d; ++k) largest = std::max(largest, refresh(k));
    for (int k = 0, steps = 200 * d * d; k < d;) {
        if (--steps < 0 || largest > double(Word(1) << BITS)) return false;
        orthogonalise(k);
        Word* row = rows + k * width;
        double *mu = &mu_[k * d], reach = 1;
        for (int l = k - 1; l >= 0; --l) {
            if (std::fabs(mu[l]) <= 0.51) continue;
            double quotient = nearest(mu[l]);
            reach += std::fabs(quotient);
            const Word* other = rows + l * width;
            if (!(reach * largest < 0x1p61)) {  // the loose bound fails: look at these two rows themselves
                if (!(std::fabs(quotient) * refresh(l) + refresh(k) < 0x1p59)) return false;
            }
            Wide phase = row[0] - Wide(Word(quotient)) * other[0];
            row[0] = phase > -(Word(1) << BITS) && phase < (Word(1) << BITS) ? phase : phase % index;
            for (int j = 1; j < width; ++j) row[j] -= Word(quotient) * other[j];
            for (int j = 0; j < l; ++j) mu[j] -= quotient * mu_[l * d + j];
            mu[l] -= quotient;
        }
        if (reach > 1) largest = std::max(largest, refresh(k));
        if (reach > 1e4) continue;  // cancellation has spoilt the factorisation of this row
        double norm = gram_[k * d + k];
        if (k > 0 && norm < (0.9 - mu[k - 1] * mu[k - 1]) * gram_[(k - 1) * (d + 1)]) {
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
    if (!reduce(rows, index)) return false;
    choose(rows, d_, index, chosen);
    return true;
}

}  // namespace barvinok
