// Counting by a search that remembers: dynamic programming over a VariableTree, from the top down, so that only bounds
// that occur are ever computed (Dechter and Mateescu, AND/OR search spaces for graphical models, Artificial
// Intelligence 171, 2007).
//
//     count(node, bounds) = sum over the values x of its variable of the product of count(child, its bounds at x)
//
// For 0 <= y <= x1, ..., x20 <= 10 the root is y, and each of its 11 values leaves 20 intervals.
// All threads run the whole search, each in its own order, and save each other work through the shared tables
// (Stivala et al., Lock-free parallel dynamic programming, J. Parallel Distrib. Comput. 70, 2010).
#pragma once
#include "tables/memo.hpp"
#include "tables/variable_tree.hpp"

namespace barvinok {

class TreeSearch {
public:
    // The tables take at most `bytes`. Past that, the search goes on without remembering more.
    TreeSearch(const BoxedSystem& system, Word bytes);

    // An upper estimate of the links that count() follows.
    double work() const { return tree_.work; }
    // A search that was stopped keeps its tables, so the next one goes on from there.
    Int count(int threads);

private:
    class Searcher;

    bool empty_;
    VariableTree tree_;
    std::unique_ptr<Memo[]> memos_;  // by node
    std::unique_ptr<std::atomic<Word>> bytes_left_;
};

}  // namespace barvinok
