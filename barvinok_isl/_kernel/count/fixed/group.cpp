#include "fixed/group.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <span>

namespace barvinok {
namespace {
Shortcut by_hermite_form("groups: generators by Hermite's form", "a product of two entries fits an int");
}

void Group::keep(const int* row, int order) {
    orders_.push_back(order);
    generators_.resize(generators_.size() + blocks_);
    std::copy(row, row + d_ + 1, reinterpret_cast<Entry*>(&generators_[generators_.size() - blocks_]));
}

// Hermite's form modulo the index: the pivot of each column is a generator, of an order relative to the later ones.
void Group::triangulate(const Word* rows, int index) {
    int width = d_ + 1;
    work_.assign(width * width, 0);
    for (int i = 0; i < d_ * width; ++i)
        work_[i] = floor_mod<Word>(rows[i], index);
    int* pivot = &work_[d_ * width];
    int left = index;  // the order of what is not yet generated
    for (int column = 1; left > 1; ++column) {
        assert(column < width);
        std::fill(pivot, pivot + width, 0);
        pivot[column] = index;
        for (int* row = work_.data(); row != pivot; row += width) {
            while (row[column]) {
                int factor = index - pivot[column] / row[column];
                const int rest = pivot[column] % row[column];
                for (int j = 0; j < width; ++j)
                    pivot[j] = std::exchange(row[j], (pivot[j] + factor * row[j]) % index);
                row[column] = rest;
            }
        }
        if (int order = index / pivot[column]; order > 1) {
            keep(pivot, order);
            left /= order;
        }
    }
}

void Group::analyse(const Word* rows, int index) {
    assert(1 <= index && index <= MAX_ORDER);
    const int width = d_ + 1;
    orders_.clear();
    generators_.clear();
    work_.resize(width);
    exponent_ = index;
    // Most groups are cyclic, and a row or a sum of the first rows generates them.
    std::fill(work_.begin(), work_.end(), 0);
    for (int i = 0; i < d_ && index > 1 && orders_.empty(); ++i) {
        int common = index;
        for (int j = 0; j < width; ++j) {
            work_[j] = floor_mod<Word>(work_[j] + rows[i * width + j], index);
            if (j && common > 1)
                common = std::gcd(common, work_[j]);
        }
        if (common == 1)
            keep(work_.data(), index);
    }
    int common = 1;
    if (by_hermite_form.when(orders_.empty())) {
        triangulate(rows, index);
        common = index;
        for (Entry entry : std::span(reinterpret_cast<Entry*>(generators_.data()), generators_.size() * LANES))
            if (entry)
                common = std::gcd(common, entry);
        exponent_ = index / common;
    }
    for (std::size_t g = 0; g < orders_.size(); ++g) {
        Entry* generator = reinterpret_cast<Entry*>(&generators_[g * blocks_]);
        if (common > 1)
            for (int j = 0; j < width; ++j)
                generator[j] /= common;
        generator[width] = std::accumulate(generator + 1, generator + width, exponent_ - generator[0]) % exponent_;
    }
}

void Group::list(const Entry* start, int count) {
    if (elements_.size() < std::size_t(count) * blocks_)
        elements_.resize(std::size_t(count) * blocks_);
    std::fill_n(elements_.begin(), blocks_, Block{});
    if (start)
        std::memcpy(elements_.data(), start, (d_ + 1) * sizeof(Entry));
    Block modulus = Block{} + Entry(exponent_);
    int size = 1;
    for (std::size_t g = 0; g < orders_.size(); ++g) {
        int end = std::min(count, size * orders_[g]);
        for (int b = 0; b < blocks_; ++b) {
            Block step = generators_[g * blocks_ + b];
            for (int element = size; element < end; ++element) {
                Block sum = elements_[(element - size) * blocks_ + b] + step;
                elements_[element * blocks_ + b] = sum - (modulus & (sum >= modulus));
            }
        }
        size *= orders_[g];
    }
}

}  // namespace barvinok
