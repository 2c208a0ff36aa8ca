// Barvinok's (1994) signed decomposition of a vertex cone, down to cones whose index is small enough to sum directly.
//
// Take a short vector u of the cone's lattice (short_vector.hpp) and put it in the place of each generator in turn. The
// cone is the sum of these d cones, each with the sign of u's coordinate, up to cones of lower dimension. The index
// falls from D to about D^((d-1)/d), so the depth is log log D.
//
// The generators are the facet normals (dual) or the rays (primal), whichever have the smaller index. In the dual,
// cones of lower dimension turn into cones with lines, whose generating functions are 0. Primal subcones are half-open
// (Koeppe and Verdoolaege, 2008), and need none. Stopping at a small index follows Koeppe (2007).
//
// No ray is ever written down: a cone carries its lattice, and the weights that a Substitution needs, modulo each
// prime. vertex_cone.cpp makes the first cone, decomposition.cpp splits, and small_cones.cpp sums.
#pragma once
#include <deque>
#include <variant>

#include "fixed/substitution.hpp"
#include "linear/short_vector.hpp"
#include "linear/tableau.hpp"
#include "runtime/share.hpp"
#include "runtime/workers.hpp"

namespace barvinok {

// T is Word while the numbers are short enough for a WordReducer, and Int otherwise.
template <class T>
struct Cone {
    bool primal = false;
    int sign = 1;
    Share share;
    T index = 1;
    // As short_vector.hpp describes it. In the dual, entry 0 is index * (basis vector . apex).
    std::vector<T> lattice;
    std::vector<T> corner;         // primal only: index * the apex's coordinates in the rays, from entry 1 on
    std::vector<T> chosen;         // the short vector, while this cone is being split
    std::vector<Residue> weights;  // d + 1 for each prime; a primal cone has the origin's in place of the apex's
};

// One worker's sum over cones.
class ConeSum {
public:
    using SumOfWorker = std::function<ConeSum&(int worker)>;
    ConeSum(const std::vector<Field>& fields, const Row& mu, Workers& workers, SumOfWorker sum_of);

    // Adds the cone of a basis. `normals` has the constraint of each label, which is primitive.
    void add_vertex(const Tableau& basis, const Rows& normals, Share share);

    std::vector<Substitution> sums;  // one for each prime
    long cones = 0;

private:
    void weigh_columns(const Tableau& basis);
    void make_dual(const Tableau& basis, Cone<Int>& cone) const;
    bool make_primal(const Tableau& basis, const Rows& normals, Cone<Int>& cone);
    void recentre(Cone<Int>& cone) const;
    void add(Cone<Int>& cone, std::size_t depth);
    void add(Cone<Word>& cone, std::size_t depth);
    bool add_directly(const Cone<Word>& cone);
    void sort_characters(int index);
    void list_parallelepiped(const Cone<Word>& cone);
    template <class T>
    void split(const Cone<T>& cone, std::size_t depth);
    void give_work_away();
    template <class T>
    bool next_child(const Cone<T>& cone, int& k, Cone<T>& child) const;
    template <class T>
    void make_child(const Cone<T>& cone, int k, Cone<T>& child) const;
    template <class T>
    Cone<T>& slot(std::size_t depth) {
        auto& slots = std::get<std::deque<Cone<T>>>(slots_);
        if (slots.size() <= depth)
            slots.resize(depth + 1);
        return slots[depth];
    }

    const std::vector<Field>& fields_;
    const Row& mu_;
    Workers& workers_;
    SumOfWorker sum_of_;
    int d_;
    int dual_limit_;  // the largest index that is summed directly
    int primal_limit_;
    std::uint64_t shared_order_ = Field::SMOOTH;  // every field has the roots of unity of this order
    WordReducer reducer_;
    Group group_;
    Substitution::Characters characters_;
    std::vector<Residue> weights_;  // of the current vertex cone
    std::vector<Word> corner_;
    std::vector<Group::Entry> start_;
    std::tuple<std::deque<Cone<Word>>, std::deque<Cone<Int>>> slots_;  // one cone for each depth
    struct Split {
        std::variant<const Cone<Word>*, const Cone<Int>*> cone;
        int* last_child;
    };
    std::vector<Split> splits_;  // those in progress, from the root down
};

}  // namespace barvinok
