#include "fixed/walk.hpp"

#include <stdexcept>

#include "fixed/decomposition.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// The tree: a basis's parent is its pivot on the improving column of least label, for an objective that the root
// alone minimises. The objective is the sum of the root's columns, kept beside the tableau.
struct Vertex {
    Tableau basis;
    Row objective;
    Share share;
    int column = 0;  // the last edge tried
};

class Walk {
public:
    Walk(Rows normals, std::vector<Field> fields, Row mu, int threads)
        : normals_(std::move(normals)),
          fields_(std::move(fields)),
          mu_(std::move(mu)),
          workers_(threads),
          team_(threads) {}

    void run(const Vertex& root) {
        workers_.run([&](int worker) { visit(root, worker), explore(root, worker); });
    }
    ModularCount total();
    long cones_of_first_worker() const { return team_[0] ? team_[0]->sum.cones : 0; }

private:
    struct alignas(128) Member {
        ConeSum sum;
        long bases = 0;
        std::deque<Vertex> path = {};
    };
    Member& member(int worker) {
        if (!team_[worker]) {
            auto team = [this](int other) -> ConeSum& { return member(other).sum; };
            team_[worker].reset(new Member{ConeSum(fields_, mu_, workers_, team)});
        }
        return *team_[worker];
    }
    void visit(const Vertex& vertex, int worker) {
        ++member(worker).bases;
        member(worker).sum.add_vertex(vertex.basis, normals_, vertex.share.child(0, 1));
    }
    static bool leads_back(const Vertex& vertex, int row, int column);
    void explore(const Vertex& root, int worker);

    Rows normals_;
    std::vector<Field> fields_;
    Row mu_;
    Workers workers_;
    std::vector<std::unique_ptr<Member>> team_;
};

// Whether, after this pivot, no column with a label below the pivot row's would lower the objective.
bool Walk::leads_back(const Vertex& vertex, int row, int column) {
    const Tableau& basis = vertex.basis;
    for (int j = 1; j <= basis.variables(); ++j) {
        if (j == column || basis.column_label(j) > basis.row_label(row)) continue;
        if (vertex.objective[column] * basis[row][j] < vertex.objective[j] * basis[row][column]) return false;
    }
    return true;
}

void Walk::explore(const Vertex& root, int worker) {
    Member& me = member(worker);
    me.path.resize(std::max<std::size_t>(me.path.size(), 1));
    me.path[0] = root;
    for (std::ptrdiff_t depth = 0; depth >= 0;) {
        Vertex& vertex = me.path[depth];
        int column = ++vertex.column;
        if (column > vertex.basis.variables()) {
            --depth;
            continue;
        }
        if (vertex.objective[column].sign() <= 0) continue;
        int row = vertex.basis.relaxed_blocker(column);
        Share share = vertex.share.child(column, 3);
        if (share.foreign() || !leads_back(vertex, row, column)) continue;
        if (me.path.size() == std::size_t(depth + 1)) me.path.emplace_back();
        Vertex& child = me.path[depth + 1];
        child.basis = vertex.basis, child.share = share, child.column = 0;
        child.basis.pivot(row, column);
        child.objective.resize(vertex.objective.size());
        Entries edge = vertex.basis[row];
        for (std::size_t j = 1; j < edge.size(); ++j)
            child.objective[j] = cross_div(vertex.objective[column], edge[j], vertex.objective[j], edge[column],
                                           vertex.basis.denominator());
        child.objective[column] = -vertex.objective[column];
        visit(child, worker);
        ++depth;
        if (!workers_.has_idle_worker()) continue;
        // The edges not yet tried nearest the root hold the most work.
        for (std::ptrdiff_t level = 0; level < depth; ++level) {
            Vertex& above = me.path[level];
            if (above.column >= above.basis.variables()) continue;
            workers_.give([this, above](int other) { explore(above, other); });
            above.column = above.basis.variables();
            break;
        }
    }
}

ModularCount Walk::total() {
    ModularCount result{0, 1};
    std::vector<Substitution>& sums = member(0).sum.sums;
    for (std::size_t worker = 0; worker < team_.size(); ++worker) {
        if (!team_[worker]) continue;
        result.bases += team_[worker]->bases, result.cones += team_[worker]->sum.cones;
        for (std::size_t p = 0; worker && p < sums.size(); ++p) sums[p].absorb(team_[worker]->sum.sums[p]);
    }
    for (std::size_t p = 0; p < sums.size(); ++p) {
        if (!sums[p].valid()) return {};
        Int prime = Word(fields_[p].prime()), gap = floor_mod(Word(sums[p].value()) - result.residue, prime);
        result.residue += result.modulus * floor_mod(gap * inverse_mod(result.modulus, prime), prime);
        result.modulus *= prime;
        Watch::spend(result.modulus.bit_length());
    }
    return result;
}

class Reporter : public Watch {
public:
    explicit Reporter(std::function<void()> report) : report_(std::move(report)) {}
    void check() override { report_(), check_outer(); }

private:
    std::function<void()> report_;
};

}  // namespace

Int count_bound(const Rows& rows, Tableau polytope) {
    const int d = polytope.variables();
    const Int index = polytope.denominator();
    Rows slacks;
    for (int j = 1; j <= d; ++j) slacks.push_back(rows[polytope.column_label(j)]);
    // The box of the variables.
    Int box = 1;
    for (int i = 1; i <= d; ++i) {
        Row axis(i + 1);
        axis[i] = 1;
        box *= std::max<Int>(0, polytope.maximum(axis)->floor() + polytope.maximum(negated(axis))->floor() + 1);
    }
    if (box.bit_length() < 58) return box;
    // The simplex sum of weight_j * slack_j <= height, at one vertex. Give each point a unit cube in the slacks,
    // or a box of volume `index` whose sides add up to under index + d; the volume of the grown simplex is a bound.
    Row reach, form(d + 1);
    for (const Row& slack : slacks) reach.push_back(polytope.maximum(slack)->floor() + 1);
    Int longest = std::ranges::max(reach), total, heaviest, divisor = 1;
    for (int j = 0; j < d; ++j) {
        Int weight = floor_div(longest * 64, reach[j]);
        add_multiple(form, weight, slacks[j]);
        total += weight, heaviest = std::max(heaviest, weight), divisor *= weight * (j + 1);
    }
    Int height = polytope.maximum(form)->floor();
    return std::min({box, floor_div(power(height + total, d), divisor),
                     floor_div(power(height + heaviest * (index + d), d), divisor * index)});
}

ModularCount count_by_cones(const Rows& rows, int threads, Share share, int attempt, int spare_primes,
                            const std::function<void(long)>& report) {
    const int d = rows[0].size() - 1;
    Vertex root{Tableau(d), Row(d + 1), share};
    if (!root.basis.add_all(rows) || !is_bounded(rows, 1)) throw std::invalid_argument("not a non-empty polytope");
    Int bound = count_bound(rows, root.basis) * power(2, 58 * spare_primes);
    std::fill(root.objective.begin(), root.objective.end(), root.basis.denominator());
    Rows normals;
    for (int label : root.basis.relabel_as_vertex()) normals.push_back(rows[label]);
    Row mu;  // 44 bits: a sum of d products with words can still be reduced in one step
    for (int i = 0; i < d; ++i) mu.push_back(Word(scramble(scramble(attempt) + i) >> 20));
    Walk walk(std::move(normals), fields_above(bound, attempt / 2 * (1 + bound.bit_length() / 56)), std::move(mu),
              threads);
    Reporter reporter([&] { report(walk.cones_of_first_worker() * threads); });
    walk.run(root);
    return walk.total();
}

}  // namespace barvinok
