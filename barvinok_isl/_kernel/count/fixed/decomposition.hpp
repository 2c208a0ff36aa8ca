// Barvinok's signed decomposition of a vertex cone, down to cones whose index is small enough to sum directly.
// A cone is split among its facet normals (dual) or among its rays (primal), whichever has the smaller index.
// Primal subcones are half-open (Koeppe and Verdoolaege), so no lower-dimensional cone is ever needed.
#pragma once
#include <deque>
#include <variant>

#include "linear/short_vector.hpp"
#include "runtime/share.hpp"
#include "fixed/substitution.hpp"
#include "linear/tableau.hpp"
#include "runtime/workers.hpp"

namespace barvinok {

template <class T>
struct Cone {
    bool primal = false;
    int sign = 1;
    Share share;
    T index = 1;
    // As lattice.hpp describes it. In the dual, entry 0 is index * (basis vector . apex).
    std::vector<T> lattice;
    std::vector<T> corner;         // primal only: index * the apex's coordinates in the rays, from entry 1 on
    std::vector<T> chosen;         // the short vector, while this cone is being split
    std::vector<Residue> weights;  // d + 1 for each prime; a primal cone has the origin's in place of the apex's
};

// One worker's sum over cones.
class ConeSum {
public:
    using Team = std::function<ConeSum&(int worker)>;
    ConeSum(const std::vector<Field>& fields, const Row& mu, Workers& workers, Team team);

    // Adds the cone of a basis. `normals` has the constraint of each label.
    void add_vertex(const Tableau& basis, const Rows& normals, Share share);

    std::vector<Substitution> sums;  // one for each prime
    long cones = 0;

private:
    void weigh_columns(const Tableau& basis);
    bool make_primal(const Tableau& basis, const Rows& normals, Cone<Int>& cone);
    void recentre(Cone<Int>& cone) const;
    void add(Cone<Int>& cone, std::size_t depth);
    void add(Cone<Word>& cone, std::size_t depth);
    bool add_directly(const Cone<Word>& cone);
    void sort_characters(int index);
    template <class T>
    void split(const Cone<T>& cone, std::size_t depth);
    void give_work_away();
    template <class T>
    bool next_child(const Cone<T>& cone, int& k, Cone<T>& child) const;
    template <class T>
    void make_child(const Cone<T>& cone, int k, Cone<T>& child) const;
    template <class T>
    Cone<T>& slot(std::size_t depth);

    const std::vector<Field>& fields_;
    const Row& mu_;
    Workers& workers_;
    Team team_;
    int d_, dual_limit_, primal_limit_;
    std::uint64_t shared_order_ = Field::SMOOTH;  // every field has the roots of unity of this order
    WordReducer reducer_;
    Group group_;
    Substitution::Characters characters_;
    std::vector<Residue> weights_;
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
