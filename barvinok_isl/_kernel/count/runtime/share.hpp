// Splits a search among processes that never talk: all walk the top of the tree, and a hash of the path gives
// each subtree below, and each leaf of the top, to one of them. Every process must therefore walk the same tree.
#pragma once
#include <cassert>

#include "arithmetic/rows.hpp"

namespace barvinok {

class Share {
public:
    Share() = default;
    Share(int index, int count) : index_(index), count_(count), spread_(count > 1 ? SUBTREES_PER_SHARE * count : 0) {
        assert(0 <= index && index < count);
    }

    // The share of child `number` of a node that has about `siblings` children.
    Share child(int number, int siblings) const {
        if (spread_ == 0)
            return *this;
        Share result = *this;
        result.path_ = scramble(path_ + number + 1);
        result.spread_ /= siblings;
        if (result.spread_ < 1 && result.owns_leaf())
            result.spread_ = 0;
        return result;
    }
    // Whether this whole subtree belongs to another process.
    bool foreign() const { return spread_ > 0 && spread_ < 1; }
    // Whether this node, if it has no children, is ours.
    bool owns_leaf() const { return spread_ == 0 || int(path_ % count_) == index_; }

private:
    // Subtrees differ widely in size. With this many each, the shares come out about even.
    static constexpr double SUBTREES_PER_SHARE = 200;

    int index_ = 0;
    int count_ = 1;
    double spread_ = 0;  // into how many subtrees this one is still to be cut; 0 when it is ours alone
    std::uint64_t path_ = 0;
};

}  // namespace barvinok
