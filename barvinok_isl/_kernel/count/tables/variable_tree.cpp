#include "tables/variable_tree.hpp"

#include <bit>
#include <cassert>
#include <map>
#include <numeric>

#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Looking a subtree up costs about as much as following this many links.
constexpr double LOOKUP_WORK = 4;

// What is known of a sum while the tree is built.
struct Draft {
    LinearSum terms;  // the topmost variable first
    bool has_low = false;
    bool has_high = false;
    bool exact = false;        // its bounds are equal, or leave nothing
    bool inherited = false;    // the values above move its bounds
    int sources = 0;           // the rows that it stands for
    double spread = 0;         // how far they move them
    double variety = 1;        // into how many pairs
    std::vector<int> context;  // the variables that do
};

// The parent of each variable, or -1: going up from the last, a variable adopts the subtrees that share a sum with it.
std::vector<int> parents(const BoxedSystem& system, const VariableOrder& order) {
    const std::vector<std::vector<int>> sums_of = system.sums_of_variables();
    std::vector<int> parent(order.size(), -1);
    std::vector<int> latest(system.sums.size(), -1);
    for (auto variable = order.rbegin(); variable != order.rend(); ++variable) {
        for (int sum : sums_of[*variable]) {
            int top = std::exchange(latest[sum], *variable);
            while (top >= 0 && parent[top] >= 0)
                top = parent[top];
            if (top >= 0 && top != *variable)
                parent[top] = *variable;
        }
    }
    return parent;
}

// Divides by the gcd, with the sign of the first coefficient, and returns that divisor.
Word make_primitive(LinearSum& terms) {
    Word divisor = 0;
    for (Monomial term : terms)
        divisor = std::gcd(divisor, term.coefficient);
    if (terms[0].coefficient < 0)
        divisor = -divisor;
    for (Monomial& term : terms)
        term.coefficient /= divisor;
    return divisor;
}

class Builder {
public:
    Builder(const BoxedSystem& system, const VariableOrder& order, VariableTree& tree)
        : system_(system),
          tree_(tree),
          parent_(parents(system, order)),
          drafts_(order.size()),
          known_(order.size()),
          visits_(order.size(), 1) {
        std::vector<int> turn(order.size());
        for (std::size_t k = 0; k < order.size(); ++k)
            turn[order[k]] = k;
        for (BoundedSum sum : system.sums) {
            std::ranges::sort(sum.terms, {}, [&](Monomial term) { return turn[term.variable]; });
            add_row(std::move(sum));
        }
        for (int variable : order) {
            (parent_[variable] < 0 ? tree.roots : tree.nodes[parent_[variable]].children).push_back(variable);
            tree.nodes[variable].size = system.sizes[variable];
        }
        for (int variable : order)
            finish(variable);
    }

private:
    // The position of a primitive sum among those of a node, where it is added if it is new.
    int place(int variable, LinearSum terms) {
        auto [entry, fresh] = known_[variable].try_emplace(terms, drafts_[variable].size());
        if (!fresh)
            return entry->second;
        const Span reach = system_.reach(terms);
        const Monomial own{variable, terms[0].variable == variable ? terms[0].coefficient : 0};
        const Span rest{reach.low - system_.reach(own).low, reach.high - system_.reach(own).high};
        tree_.nodes[variable].sums.push_back({reach, reach, own.coefficient, rest});
        Watch::spend(8 * terms.size());
        drafts_[variable].emplace_back().terms = std::move(terms);
        return entry->second;
    }

    void add_row(BoundedSum row) {
        const int variable = row.terms[0].variable;
        const Span allowed = row.allowed.divided(make_primitive(row.terms));
        const int position = place(variable, std::move(row.terms));
        VariableTree::Sum& sum = tree_.nodes[variable].sums[position];
        sum.allowed = sum.allowed & allowed;
    }

    // Sizes the keys of a node whose sums are all known, prices it, and hands its sums down.
    void finish(int variable) {
        VariableTree::Node& node = tree_.nodes[variable];
        const double states = std::min(visits_[variable], size_keys(variable));
        double values = node.size + 1;
        for (std::size_t i = 0; i < node.sums.size(); ++i) {
            const VariableTree::Sum& sum = node.sums[i];
            Draft& draft = drafts_[variable][i];
            draft.has_low |= sum.allowed.low > sum.reach.low;
            draft.has_high |= sum.allowed.high < sum.reach.high;
            draft.exact |= sum.allowed.length() == 1;
            if (draft.exact && sum.coefficient)
                values = std::min<double>(values, (sum.rest.length() - 1) / std::abs(sum.coefficient) + 1);
            hand_down(variable, i);
        }
        for (int child : node.children) {
            visits_[child] = states * values;
            const bool leaf = tree_.nodes[child].children.empty();
            tree_.work += visits_[child] * (tree_.nodes[child].links.size() + (leaf ? 0 : LOOKUP_WORK));
        }
        drafts_[variable].clear();
        known_[variable].clear();
    }

    // Returns a bound on the different keys: by the sums' bounds, or by the variables above that set them.
    double size_keys(int variable) {
        double by_bounds = 1;
        std::vector<int> context;
        for (std::size_t i = 0; i < drafts_[variable].size(); ++i) {
            VariableTree::Sum& sum = tree_.nodes[variable].sums[i];
            Draft& draft = drafts_[variable][i];
            if (!draft.inherited)
                continue;
            const int bits = std::bit_width(std::uint64_t(sum.reach.length() - 1));
            sum.low_bits = draft.has_low || draft.exact ? bits : 0;
            sum.high_bits = draft.has_high && !draft.exact ? bits : 0;
            const double length = sum.reach.length();
            const bool both = sum.low_bits && sum.high_bits;
            draft.variety = std::min(draft.variety, !both ? length : length * (draft.sources > 1 ? length / 2 : 2));
            by_bounds *= draft.variety;
            context.insert(context.end(), draft.context.begin(), draft.context.end());
        }
        std::ranges::sort(context);
        context.erase(std::unique(context.begin(), context.end()), context.end());
        double by_variables = 1;
        for (int above : context)
            by_variables *= system_.sizes[above] + 1;
        return std::min(by_bounds, by_variables);
    }

    void hand_down(int variable, int position) {
        Draft draft = std::move(drafts_[variable][position]);
        const Word coefficient = tree_.nodes[variable].sums[position].coefficient;
        if (coefficient) {
            draft.terms.erase(draft.terms.begin());
            draft.context.push_back(variable);
            draft.spread += std::abs(coefficient) * double(system_.sizes[variable]);
            draft.variety *= system_.sizes[variable] + 1;
        }
        if (draft.terms.empty())
            return;
        int child = draft.terms[0].variable;
        while (parent_[child] != variable)
            child = parent_[child];
        const Word divisor = make_primitive(draft.terms);
        if (divisor < 0)
            std::swap(draft.has_low, draft.has_high);
        const int to = place(child, std::move(draft.terms));
        tree_.nodes[child].links.push_back({position, to, coefficient, divisor});
        Draft& merged = drafts_[child][to];
        merged.inherited = true;
        merged.has_low |= draft.has_low;
        merged.has_high |= draft.has_high;
        merged.exact |= draft.exact;
        merged.sources += std::max(draft.sources, 1);
        merged.spread += draft.spread / std::abs(divisor);
        merged.variety *=
            draft.sources > 1 ? draft.variety : std::min(draft.variety, draft.spread / std::abs(divisor) + 1);
        merged.context.insert(merged.context.end(), draft.context.begin(), draft.context.end());
    }

    const BoxedSystem& system_;
    VariableTree& tree_;
    std::vector<int> parent_;
    std::vector<std::vector<Draft>> drafts_;
    std::vector<std::map<LinearSum, int>> known_;
    std::vector<double> visits_;
};

}  // namespace

VariableTree::VariableTree(const BoxedSystem& system, const VariableOrder& order) : nodes(order.size()) {
    assert(order.size() == system.sizes.size());
    Builder(system, order, *this);
}

}  // namespace barvinok
