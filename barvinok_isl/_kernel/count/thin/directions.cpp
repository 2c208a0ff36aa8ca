#include "thin/directions.hpp"

#include <cmath>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

constexpr double LARGEST_ENTRY = 0x1p50;  // doubles hold integers, and the sum of two, exactly up to here
constexpr double LOVASZ = 0.9;
// A form whose width is guessed above this takes two values or more, so no linear program is spent on it.
constexpr double WIDEST_GUESS = 2.2;
// An equality counts as a slab this thin.
constexpr double FLAT_WIDTH = 1.0 / 64;
// Directions along all slabs have length 0. Each coordinate adds this little, which keeps the basis independent.
constexpr double UNBOUNDED_SCALE = 1e-7;
// Rounding could keep the reduction from ending. It has had many times its usual swaps by then.
constexpr int STEPS_PER_ENTRY = 100;

using Vector = std::vector<double>;

class Reducer {
public:
    explicit Reducer(const std::vector<Slab>& slabs) : n_(slabs[0].row->size() - 1), m_(slabs.size() + n_) {
        basis_.resize(n_ * m_);
        dual_.resize(n_ * n_);
        orthogonal_.resize(n_ * m_);
        norms_.resize(n_);
        for (const Slab& slab : slabs) {
            for (int j = 0; j < n_; ++j)
                basis_[j * m_ + scales_.size()] = checked(ratio((*slab.row)[j + 1], 1));
            scales_.push_back(1 / std::max(ratio(slab.width, 1), FLAT_WIDTH));
        }
        for (int j = 0; j < n_; ++j) {
            basis_[j * m_ + scales_.size()] = 1;
            dual_[j * n_ + j] = 1;
            scales_.push_back(UNBOUNDED_SCALE);
        }
    }

    bool reduce() {
        for (int k = 0, steps = STEPS_PER_ENTRY * n_ * n_; k < n_;) {
            if (!exact_ || --steps < 0)
                return false;
            const double overlap = shorten(k);
            if (k == 0 || norms_[k] >= (LOVASZ - overlap * overlap) * norms_[k - 1]) {
                ++k;
                continue;
            }
            std::swap_ranges(&basis_[k * m_], &basis_[k * m_] + m_, &basis_[(k - 1) * m_]);
            std::swap_ranges(&dual_[k * n_], &dual_[k * n_] + n_, &dual_[(k - 1) * n_]);
            --k;
        }
        return exact_;
    }

    Rows thin_forms() const {
        Rows forms;
        for (int k = n_ - 1; k >= 0 && norms_[k] * WIDEST_GUESS * WIDEST_GUESS > 1; --k) {
            Row& form = forms.emplace_back(1);
            for (int j = 0; j < n_; ++j)
                form.push_back(Word(dual_[k * n_ + j]));
        }
        return forms;
    }

private:
    double checked(double entry) {
        exact_ &= std::abs(entry) < LARGEST_ENTRY;
        return entry;
    }

    // Size-reduces and orthogonalises vector k. Returns its coordinate along the orthogonal part of the one before.
    double shorten(int k) {
        for (int j = k - 1; j >= 0; --j) {
            double product = 0;
            for (int i = 0; i < m_; ++i)
                product += basis_[k * m_ + i] * scales_[i] * orthogonal_[j * m_ + i];
            if (2 * std::abs(product) > norms_[j])
                subtract(k, std::round(product / norms_[j]), j);
        }
        double* const own = &orthogonal_[k * m_];
        for (int i = 0; i < m_; ++i)
            own[i] = basis_[k * m_ + i] * scales_[i];
        double overlap = 0;
        for (int j = 0; j < k; ++j) {
            overlap = inner(own, &orthogonal_[j * m_]) / norms_[j];
            for (int i = 0; i < m_; ++i)
                own[i] -= overlap * orthogonal_[j * m_ + i];
        }
        norms_[k] = inner(own, own);
        Watch::spend(3 * k * m_);
        return overlap;
    }

    double inner(const double* a, const double* b) const {
        double product = 0;
        for (int i = 0; i < m_; ++i)
            product += a[i] * b[i];
        return product;
    }

    // The dual basis, which gives the coordinates, changes the other way round.
    void subtract(int k, double multiple, int j) {
        for (int i = 0; i < m_; ++i)
            basis_[k * m_ + i] = checked(basis_[k * m_ + i] - multiple * basis_[j * m_ + i]);
        for (int i = 0; i < n_; ++i)
            dual_[j * n_ + i] = checked(dual_[j * n_ + i] + multiple * dual_[k * n_ + i]);
    }

    int n_;
    int m_;
    bool exact_ = true;
    Vector basis_;  // whole numbers: each slab's row at a basis vector, and then the vector
    Vector dual_;
    Vector scales_;
    Vector orthogonal_;
    Vector norms_;  // squared
};

}  // namespace

Rows thin_directions(const std::vector<Slab>& slabs) {
    Reducer reducer(slabs);
    return reducer.reduce() ? reducer.thin_forms() : Rows();
}

}  // namespace barvinok
