#include "linear/lattice.hpp"

#include <numeric>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Lovasz's constant, in tenths. Nearer to 1, the rows are hardly shorter and take longer to find.
constexpr int LOVASZ_TENTHS = 9;
// A deep insertion must lower the potential by this factor, so that rounding cannot make it cycle.
constexpr double LEAST_GAIN = 0.99;
// More steps than deep insertion needs on any basis on which it is worth its time.
constexpr long most_steps(long count) { return 100 * count * count + 1000; }

Shortcut deep_in_words("lattice: deep insertion in words",
                       "each new entry is checked to fit a word before it is stored");

// Floating point chooses the steps; each is an exact, unimodular change.
class DeepInsertion {
public:
    using Words = std::vector<std::vector<Word>>;

    explicit DeepInsertion(Words& rows)
        : rows_(rows),
          width_(rows[0].size()),
          real_(rows.size(), std::vector<double>(width_)),
          mu_(rows.size(), std::vector<double>(rows.size())),
          norm_(rows.size()),
          gram_(rows.size()) {}

    // False when it gives up.
    bool run() {
        long steps = most_steps(rows_.size());
        for (int k = 0; k < int(rows_.size());) {
            Watch::spend(long(k + 1) * width_);
            orthogonalise(k);
            const Step step = size_reduce(k);
            if (step == Step::too_large || --steps < 0)
                return false;
            if (step == Step::moved)
                continue;
            const int place = best_place(k);
            if (place < k) {
                std::rotate(rows_.begin() + place, rows_.begin() + k, rows_.begin() + k + 1);
                k = place;
            } else if (norm_[k] > 0) {
                ++k;
            } else {
                return false;
            }
        }
        return true;
    }

private:
    enum class Step { none, moved, too_large };

    double product(int i, int j) const {
        return std::inner_product(real_[i].begin(), real_[i].end(), real_[j].begin(), 0.0);
    }

    void orthogonalise(int k) {
        std::ranges::copy(rows_[k], real_[k].begin());
        for (int j = 0; j < k; ++j) {
            gram_[j] = product(k, j);
            gram_[j] -= std::inner_product(gram_.begin(), gram_.begin() + j, mu_[j].begin(), 0.0);
            mu_[k][j] = gram_[j] / norm_[j];
        }
    }

    Step size_reduce(int k) {
        Step step = Step::none;
        for (int l = k - 1; l >= 0; --l) {
            if (std::fabs(mu_[k][l]) <= SIZE_REDUCED)
                continue;
            const double quotient = nearest_integer(mu_[k][l]);
            if (!(std::fabs(quotient) < 0x1p60))
                return Step::too_large;
            std::vector<Word> shorter = rows_[k];
            for (int j = 0; j < width_; ++j) {
                const Wide entry = shorter[j] - Wide(Word(quotient)) * rows_[l][j];
                if (entry != Word(entry))
                    return Step::too_large;
                shorter[j] = entry;
            }
            rows_[k] = std::move(shorter);
            step = Step::moved;
            for (int j = 0; j < l; ++j)
                mu_[k][j] -= quotient * mu_[l][j];
        }
        return step;
    }

    // Where row k lowers the product of the leading volumes most (Fontein, Schneider and Wagner, 2014).
    int best_place(int k) {
        double length = product(k, k);
        for (int j = 0; j < k; ++j)
            length -= mu_[k][j] * gram_[j];
        norm_[k] = length;
        int place = k;
        double potential = 1;
        double least = LEAST_GAIN;
        for (int j = k - 1; j >= 0; --j) {
            length += mu_[k][j] * gram_[j];
            potential *= length / norm_[j];
            if (potential < least) {
                least = potential;
                place = j;
            }
        }
        return place;
    }

    Words& rows_;
    int width_;
    std::vector<std::vector<double>> real_;  // the rows
    std::vector<std::vector<double>> mu_;    // their Gram-Schmidt coefficients
    std::vector<double> norm_;               // the squared lengths of their orthogonal parts
    std::vector<double> gram_;               // the current row . those parts
};

bool insert_deeply(Int* rows, int count, int width) {
    DeepInsertion::Words words(count);
    for (int i = 0; i < count * width; ++i) {
        if (!rows[i].small())
            return false;
        words[i / width].push_back(rows[i].word());
    }
    const bool finished = DeepInsertion(words).run();
    for (int i = 0; i < count * width; ++i)
        rows[i] = words[i / width][i % width];
    return finished;
}

}  // namespace

void reduce_basis(Int* rows, int count, int width, int carried) {
    // gram[i] is the Gram determinant of the first i rows, and lambda(i, j) = gram[j + 1] * mu(i, j).
    Row gram(count + 1, 1);
    Row lambdas(std::size_t(count) * count);
    auto lambda = [&](int i, int j) -> Int& { return lambdas[std::size_t(i) * count + j]; };
    auto row = [&](int i) { return rows + std::size_t(i) * width; };
    auto measured = [&](int i) { return Entries(row(i) + carried, width - carried); };
    auto size_reduce = [&](int k, int l) {
        Int quotient = round_div(lambda(k, l), gram[l + 1]);
        if (!quotient)
            return;
        for (int j = 0; j < width; ++j)
            row(k)[j] -= quotient * row(l)[j];
        lambda(k, l) -= quotient * gram[l + 1];
        for (int j = 0; j < l; ++j)
            lambda(k, j) -= quotient * lambda(l, j);
    };
    auto orthogonalise = [&](int k) {
        for (int j = 0; j <= k; ++j) {
            Int u = dot(measured(k), measured(j));
            for (int i = 0; i < j; ++i)
                u = cross_div(gram[i + 1], u, lambda(k, i), lambda(j, i), gram[i]);
            (j < k ? lambda(k, j) : gram[k + 1]) = std::move(u);
        }
        assert(gram[k + 1] > 0 && "the rows are independent");
    };
    int known = 0;  // the rows that have been orthogonalised
    for (int k = 0; k < count;) {
        Watch::spend(long(width + count) * (10 + gram[k].bit_length() / 4));
        if (k == known) {
            orthogonalise(k);
            if (++known == 1)
                k = 1;
            continue;
        }
        size_reduce(k, k - 1);
        const Int& mixed = lambda(k, k - 1);
        Int swapped = cross_div(gram[k - 1], gram[k + 1], -mixed, mixed, gram[k]);
        if (swapped * 10 >= gram[k] * LOVASZ_TENTHS) {
            for (int l = k - 2; l >= 0; --l)
                size_reduce(k, l);
            ++k;
            continue;
        }
        std::swap_ranges(row(k), row(k) + width, row(k - 1));
        for (int j = 0; j < k - 1; ++j)
            std::swap(lambda(k, j), lambda(k - 1, j));
        for (int i = k + 1; i < known; ++i) {
            Int old = lambda(i, k);
            lambda(i, k) = cross_div(gram[k + 1], lambda(i, k - 1), mixed, old, gram[k]);
            lambda(i, k - 1) = cross_div(swapped, old, -mixed, lambda(i, k), gram[k + 1]);
        }
        gram[k] = std::move(swapped);
        k = std::max(1, k - 1);
    }
}

void reduce_basis_deeply(Int* rows, int count, int width) {
    if (deep_in_words.when(insert_deeply(rows, count, width)))
        return;
    reduce_basis(rows, count, width, 0);
    insert_deeply(rows, count, width);
}

}  // namespace barvinok
