// The variables of a boxed system as a forest in which each sum lies along one path from a root: the elimination
// tree of an order. Once a variable and its ancestors are fixed, the subtrees of its children are independent.
//
// All that a subtree needs to know of the values above it is a pair of bounds for each sum of its own variables.
// Sums that differ only above the subtree become one there, and bounds are rounded and cut to what the sum can reach,
// so many different values above lead to the same bounds.
#pragma once
#include "tables/orders.hpp"

namespace barvinok {

struct VariableTree {
    // A sum over the variables of one subtree.
    struct Sum {
        Span reach;
        Span allowed;      // by the rows that start at this node
        Word coefficient;  // of the node's own variable
        Span rest;         // the reach of the other variables
        // The bits that tell one bound from another: 0 if it is always the same, or follows from the other.
        int low_bits = 0;
        int high_bits = 0;
    };
    // The parent's sum `from` is coefficient * its variable + divisor * the child's sum `to`.
    struct Link {
        int from;
        int to;
        Word coefficient;
        Word divisor;
    };
    struct Node {
        Word size;
        std::vector<Sum> sums;
        std::vector<Link> links;  // from the parent
        std::vector<int> children;
    };

    // The first variable of `order` is a root, and the last a leaf.
    VariableTree(const BoxedSystem& system, const VariableOrder& order);

    std::vector<Node> nodes;  // by variable
    std::vector<int> roots;
    // An upper estimate of the links that a search follows, if it meets each subtree's bounds once.
    double work = 0;
};

}  // namespace barvinok
