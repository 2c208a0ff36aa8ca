// The finite group (lattice) / (generators' lattice) of a cone with a small index, listed element by element.
#pragma once
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "arithmetic/integer.hpp"

namespace barvinok {

class Group {
public:
    static constexpr int MAX_ORDER = 8191;
    using Entry = std::int16_t;

    // An element has d + 2 entries modulo the exponent: the phase, d coordinates, and (their sum - the phase).
    explicit Group(int d) : d_(d), blocks_((d + 2 + 7) / 8), coordinate_mask_(blocks_) {
        for (int j = 1; j <= d; ++j) coordinate_mask_[j / 8][j % 8] = -1;
    }

    // Finds generators of the group of a lattice as short_vector.hpp describes it.
    void analyse(const Word* rows, int index);
    int exponent() const { return exponent_; }
    bool cyclic() const { return orders_.size() <= 1; }
    // Lists the first `count` elements of a coset, starting at `start` (d + 1 entries; null for zero).
    // In a cyclic group, element t is t times the generator.
    void list(const Entry* start, int count);
    const Entry* operator[](int element) const { return reinterpret_cast<const Entry*>(&elements_[element * blocks_]); }
    // Whether one of an element's d coordinates is zero.
    bool has_zero_coordinate(int element) const {
        Block found{};
        for (int b = 0; b < blocks_; ++b) found |= (elements_[element * blocks_ + b] == 0) & coordinate_mask_[b];
        auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(found);
        return halves[0] | halves[1];
    }

private:
    using Block = Entry __attribute__((vector_size(16)));
    void triangulate(const Word* rows, int index);
    void keep(const int* row, int order);

    int d_, blocks_, exponent_ = 1;
    std::vector<int> orders_, work_;
    std::vector<Block> generators_, elements_, coordinate_mask_;
};

}  // namespace barvinok
