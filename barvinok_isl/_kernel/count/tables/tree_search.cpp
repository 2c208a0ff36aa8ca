#include "tables/tree_search.hpp"

#include "runtime/shortcut.hpp"
#include "runtime/workers.hpp"

namespace barvinok {
namespace {

// Another order is priced for every so much work that the best so far would take: planning stays a small share.
constexpr double WORK_PER_ORDER_AND_TERM = 3000;
constexpr int MOST_ORDERS = 24;
// No order rescues a search that is estimated at more than this.
constexpr double HOPELESS_WORK = 1e17;

Shortcut more_orders("tree search: more orders priced", "every order gives the same count");
Shortcut long_key("tree search: a key too long to remember", "the subtree is counted each time instead");

VariableTree cheapest_tree(const BoxedSystem& system) {
    VariableTree best(system, min_fill_order(system, 0));
    double terms = 0;
    for (const BoundedSum& sum : system.sums)
        terms += sum.terms.size() * sum.terms.size();
    auto consider = [&](const VariableOrder& order) {
        VariableTree tree(system, order);
        if (tree.work < best.work)
            best = std::move(tree);
    };
    auto worth = [&](int orders) { return best.work > orders * terms * WORK_PER_ORDER_AND_TERM; };
    if (more_orders.when(worth(1)))
        for (const VariableOrder& order : sweeping_orders(system))
            consider(order);
    // Where one sum has every variable, min-fill has nothing to go by.
    auto has_all = [&](const BoundedSum& sum) { return sum.terms.size() == system.sizes.size(); };
    if (std::ranges::any_of(system.sums, has_all))
        return best;
    for (int seed = 1; seed < MOST_ORDERS && worth(seed) && best.work < HOPELESS_WORK; ++seed)
        consider(min_fill_order(system, seed));
    return best;
}

// Packs numbers into the words of a key. The first bit is always set.
class KeyWriter {
public:
    void add(std::uint64_t number, int bits) {
        if (bits == 0)
            return;
        if (used_ + bits > 64) {
            ++word_;
            used_ = 0;
        }
        if (fits())
            key[word_] |= number << used_;
        used_ += bits;
    }
    bool fits() const { return word_ < key.size(); }

    Memo::Key key{1, 0, 0};

private:
    std::size_t word_ = 0;
    int used_ = 1;
};

struct Overtaken {};

}  // namespace

class TreeSearch::Searcher {
public:
    Searcher(TreeSearch& search, int worker, const std::atomic<bool>& finished)
        : search_(search), nodes_(search.tree_.nodes), finished_(finished), worker_(worker) {
        for (const VariableTree::Node& node : nodes_) {
            std::vector<Span>& bounds = bounds_.emplace_back();
            for (const VariableTree::Sum& sum : node.sums)
                bounds.push_back(sum.allowed);
        }
    }

    Int count_forest() {
        Int product = 1;
        for (int root : search_.tree_.roots)
            if (product)
                product *= nodes_[root].children.empty() ? values_of(root).length() : count_subtree(root);
        return product;
    }

private:
    // Those that leave each sum within reach of its bounds. An empty span has length 0.
    Span values_of(int variable) const {
        const VariableTree::Node& node = nodes_[variable];
        Span values{0, node.size};
        for (std::size_t i = 0; i < node.sums.size(); ++i) {
            const VariableTree::Sum& sum = node.sums[i];
            const Span bounds = bounds_[variable][i];
            if (sum.coefficient)
                values = values & Span{bounds.low - sum.rest.high, bounds.high - sum.rest.low}.divided(sum.coefficient);
        }
        return values.empty() ? Span{0, -1} : values;
    }

    // Sets the bounds of a child for a value of its parent. False if they leave nothing.
    bool descend(const std::vector<Span>& above, Word value, int child) {
        const VariableTree::Node& node = nodes_[child];
        std::vector<Span>& bounds = bounds_[child];
        for (std::size_t i = 0; i < bounds.size(); ++i)
            bounds[i] = node.sums[i].allowed;
        for (const VariableTree::Link& link : node.links) {
            const Word fixed = link.coefficient * value;
            Span& own = bounds[link.to];
            own = own & (above[link.from] + Span{-fixed, -fixed}).divided(link.divisor);
            if (own.empty())
                return false;
        }
        return true;
    }

    Int recall_or_count(int variable) {
        const VariableTree::Node& node = nodes_[variable];
        if (node.children.empty())
            return values_of(variable).length();
        KeyWriter writer;
        for (std::size_t i = 0; i < node.sums.size(); ++i) {
            const VariableTree::Sum& sum = node.sums[i];
            writer.add(bounds_[variable][i].low - sum.reach.low, sum.low_bits);
            writer.add(bounds_[variable][i].high - sum.reach.low, sum.high_bits);
        }
        if (long_key.when(!writer.fits()))
            return count_subtree(variable);
        Memo& memo = search_.memos_[variable];
        if (const Int* known = memo.find(writer.key))
            return *known;
        Int found = count_subtree(variable);
        memo.remember(writer.key, found, *search_.bytes_left_);
        return found;
    }

    Int count_subtree(int variable) {
        const VariableTree::Node& node = nodes_[variable];
        const Span values = values_of(variable);
        if (values.empty())
            return 0;
        // Helpers start at a random value, so that they seldom follow another thread.
        Word value = values.low + (worker_ ? scramble(random_ += worker_) % values.length() : 0);
        Int total;
        for (Word left = values.length(); left > 0; --left) {
            Int product = 1;
            for (int child : node.children) {
                if (!product)
                    break;
                product = descend(bounds_[variable], value, child) ? product * recall_or_count(child) : 0;
            }
            total += product;
            value = value == values.high ? values.low : value + 1;
            Watch::spend(4 * node.sums.size());
            if (finished_.load(std::memory_order_relaxed))
                throw Overtaken{};
        }
        return total;
    }

    TreeSearch& search_;
    const std::vector<VariableTree::Node>& nodes_;
    const std::atomic<bool>& finished_;
    std::vector<std::vector<Span>> bounds_;  // by node, for the values that its ancestors have now
    std::uint64_t worker_;
    std::uint64_t random_ = 0;
};

TreeSearch::TreeSearch(const BoxedSystem& system, Word bytes)
    : empty_(system.empty),
      tree_(cheapest_tree(system)),
      memos_(new Memo[system.sizes.size()]),
      bytes_left_(new std::atomic<Word>(bytes)) {}

Int TreeSearch::count(int threads) {
    if (empty_)
        return 0;
    std::atomic<bool> finished = false;
    Int total;
    auto search = [&](int worker) {
        if (finished)
            return;
        try {
            Int found = Searcher(*this, worker, finished).count_forest();
            if (!finished.exchange(true))
                total = std::move(found);
        } catch (const Overtaken&) {
        }
    };
    Workers workers(threads);
    workers.run([&](int worker) {
        for (int helper = 1; helper < threads; ++helper)
            workers.give(search);
        search(worker);
    });
    return total;
}

}  // namespace barvinok
