// Sets of small numbers, as bits: the constraints that are tight on a ray, or the vertices of a face.
#pragma once
#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace barvinok {

class IndexSet {
public:
    void insert(std::size_t index) {
        words_.resize(std::max(words_.size(), index / 64 + 1));
        words_[index / 64] |= std::uint64_t(1) << index % 64;
    }
    bool contains(std::size_t index) const { return word(index / 64) >> index % 64 & 1; }
    int size() const { return shared_with(*this); }
    // The size of the intersection.
    int shared_with(const IndexSet& other) const {
        int count = 0;
        for (std::size_t i = 0; i < std::min(words_.size(), other.words_.size()); ++i)
            if (const std::uint64_t both = words_[i] & other.words_[i])
                count += std::popcount(both);
        return count;
    }
    bool within(const IndexSet& other) const {
        for (std::size_t i = 0; i < words_.size(); ++i)
            if (words_[i] & ~other.word(i))
                return false;
        return true;
    }
    // Whether the other set lacks at most this many of the members. The time follows that number.
    bool within_but_for(int exceptions, const IndexSet& other) const {
        for (std::size_t i = 0; i < words_.size(); ++i)
            for (std::uint64_t lacking = words_[i] & ~other.word(i); lacking; lacking &= lacking - 1)
                if (--exceptions < 0)
                    return false;
        return true;
    }
    IndexSet operator&(const IndexSet& other) const {
        IndexSet result = *this;
        for (std::size_t i = 0; i < words_.size(); ++i)
            result.words_[i] &= other.word(i);
        return result;
    }
    void operator|=(const IndexSet& other) {
        words_.resize(std::max(words_.size(), other.words_.size()));
        for (std::size_t i = 0; i < other.words_.size(); ++i)
            words_[i] |= other.words_[i];
    }
    // In rising order.
    std::vector<int> members() const {
        std::vector<int> found;
        for (std::size_t i = 0; i < words_.size(); ++i)
            for (std::uint64_t rest = words_[i]; rest; rest &= rest - 1)
                found.push_back(64 * i + std::countr_zero(rest));
        return found;
    }

private:
    std::uint64_t word(std::size_t i) const { return i < words_.size() ? words_[i] : 0; }

    std::vector<std::uint64_t> words_;
};

}  // namespace barvinok
