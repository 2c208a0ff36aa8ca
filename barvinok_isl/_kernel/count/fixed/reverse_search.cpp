#include "fixed/reverse_search.hpp"

#include <cassert>
#include <deque>
#include <stdexcept>

namespace barvinok {
namespace {

// A guess at the children of a basis, which only sets how deep a Share cuts the tree.
constexpr int USUAL_CHILDREN = 3;

struct Node {
    Tableau basis;
    Row objective;  // the sum of the root's columns, as a row of this tableau; entry 0 is not kept
    Share share;
    int column = 0;  // the last edge tried
};

// Whether, after this pivot, no column with a label below the pivot row's would lower the objective.
bool leads_back(const Node& node, int row, int column) {
    const Tableau& basis = node.basis;
    for (int j = 1; j <= basis.variables(); ++j) {
        if (j == column || basis.column_label(j) > basis.row_label(row))
            continue;
        if (node.objective[column] * basis[row][j] < node.objective[j] * basis[row][column])
            return false;
    }
    return true;
}

void pivot_into(Node& child, const Node& parent, int row, int column) {
    child.basis = parent.basis;
    child.basis.pivot(row, column);
    child.column = 0;
    child.objective.resize(parent.objective.size());
    Entries leaving = parent.basis[row];
    for (std::size_t j = 1; j < leaving.size(); ++j)
        child.objective[j] = cross_div(parent.objective[column], leaving[j], parent.objective[j], leaving[column],
                                       parent.basis.denominator());
    child.objective[column] = -parent.objective[column];
}

class Traversal {
public:
    Traversal(Workers& workers, const ReverseSearch::Visitor& visitor) : workers_(workers), visitor_(visitor) {}

    void visit(const Node& node, int worker) const { visitor_(node.basis, node.share.child(0, 1), worker); }
    // Visits all that lies below the edges of `top` that have not been tried.
    void explore(const Node& top, int worker) const;

private:
    void give_work_away(std::deque<Node>& path, std::ptrdiff_t depth) const;

    Workers& workers_;
    const ReverseSearch::Visitor& visitor_;
};

void Traversal::explore(const Node& top, int worker) const {
    std::deque<Node> path{top};  // never shrinks, so that a tableau's memory serves again
    for (std::ptrdiff_t depth = 0; depth >= 0;) {
        Node& node = path[depth];
        const int column = ++node.column;
        if (column > node.basis.variables()) {
            --depth;
            continue;
        }
        if (node.objective[column].sign() <= 0)
            continue;
        const int row = node.basis.relaxed_blocker(column);
        assert(row >= 0 && "every edge of a polytope ends");
        const Share share = node.share.child(column, USUAL_CHILDREN);
        if (share.foreign() || !leads_back(node, row, column))
            continue;
        ++depth;
        if (path.size() == std::size_t(depth))
            path.emplace_back();
        Node& child = path[depth];
        pivot_into(child, node, row, column);
        child.share = share;
        visit(child, worker);
        if (workers_.has_idle_worker())
            give_work_away(path, depth);
    }
}

// The edges not yet tried nearest the root hold the most work.
void Traversal::give_work_away(std::deque<Node>& path, std::ptrdiff_t depth) const {
    for (std::ptrdiff_t level = 0; level < depth; ++level) {
        Node& above = path[level];
        if (above.column >= above.basis.variables())
            continue;
        workers_.give([this, above](int other) { explore(above, other); });
        above.column = above.basis.variables();
        return;
    }
}

}  // namespace

ReverseSearch::ReverseSearch(const Rows& rows) : root_(widest(rows) - 1) {
    assert(std::ranges::all_of(rows, [&](const Row& row) { return row.size() == rows[0].size(); }));
    if (!root_.add_all(rows) || !is_bounded(rows, 1))
        throw std::invalid_argument("not a non-empty polytope");
    for (int label : root_.relabel_as_vertex())
        normals_.push_back(rows[label]);
}

void ReverseSearch::run(Workers& workers, const Visitor& visit, Share share) const {
    const Node top{root_, Row(root_.variables() + 1, root_.denominator()), share};
    const Traversal traversal(workers, visit);
    workers.run([&](int worker) {
        traversal.visit(top, worker);
        traversal.explore(top, worker);
    });
}

}  // namespace barvinok
