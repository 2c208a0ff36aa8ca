// From a basis of the polytope to the cone that is split.
#include "fixed/decomposition.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

// Up to this index a cone is summed by its characters in less time than its primal index takes to find.
constexpr int MOST_ALWAYS_DUAL = 16;
Shortcut primal_tried("vertex cones: primal index computed", "either description gives the same sum");
Shortcut primal_taken("vertex cones: split among the rays", "the normals are primitive");
Shortcut long_columns("vertex cones: entries beyond a word", "both parts of a weight have the same factor 2^-64");

}  // namespace

// The variables' rows of the tableau hold the apex (column 0) and the rays, times the denominator.
void ConeSum::weigh_columns(const Tableau& basis) {
    for (int j = 0; j <= d_; ++j) {
        Wide narrow = 0;
        Int wide;
        for (int i = 0; i < d_; ++i) {
            const Int& entry = basis[i][j];
            if (entry.small())
                narrow += Wide(entry.word()) * mu_[i].word();
            else
                wide += entry * mu_[i];
        }
        long_columns.when(bool(wide));
        for (std::size_t p = 0; p < fields_.size(); ++p) {
            const Field& field = fields_[p];
            Residue weight = narrow < 0 ? field.sub(0, field.reduce(-narrow)) : field.reduce(narrow);
            weights_[p * (d_ + 1) + j] = wide ? field.add(weight, field.reduce(field.plain(wide))) : weight;
        }
    }
}

void ConeSum::make_dual(const Tableau& basis, Cone<Int>& cone) const {
    cone.index = basis.denominator();
    cone.weights = weights_;
    cone.corner.clear();
    for (int i = 0; i < d_; ++i) {
        std::ranges::copy(basis[i], &cone.lattice[i * (d_ + 1)]);
        cone.lattice[i * (d_ + 1)] = floor_mod(basis[i][0], cone.index);
    }
}

// Ray j is column j over its content; along it, normal j grows by step[j]. The primal index is prod(step) / D.
// False if that is no less than the dual index D.
bool ConeSum::make_primal(const Tableau& basis, const Rows& normals, Cone<Int>& cone) {
    const Int& dual_index = basis.denominator();
    Row step(d_ + 1);
    Int product = 1;
    const Int ceiling = dual_index * dual_index;
    for (int j = 1; j <= d_; ++j) {
        Int common = dual_index;
        for (int i = 0; i < d_ && common != 1; ++i)
            common = gcd(common, basis[i][j]);
        step[j] = exact_div(dual_index, common);
        product *= step[j];
        if (product >= ceiling)
            return false;
    }
    cone.index = exact_div(product, dual_index);
    cone.corner.assign(d_ + 1, 0);
    cone.weights = weights_;
    for (std::size_t p = 0; p < fields_.size(); ++p)
        cone.weights[p * (d_ + 1)] = 0;
    for (int i = 0; i < d_; ++i)
        cone.lattice[i * (d_ + 1)] = 0;
    for (int j = 1; j <= d_; ++j) {
        const Row& normal = normals[basis.column_label(j)];
        Int unit = exact_div(cone.index, step[j]);
        for (int i = 0; i < d_; ++i)
            cone.lattice[i * (d_ + 1) + j] = normal[i + 1] * unit;
        cone.corner[j] = -normal[0] * unit;
        for (std::size_t p = 0; p < fields_.size(); ++p) {
            Residue& weight = cone.weights[p * (d_ + 1) + j];
            weight = fields_[p].mul(weight, fields_[p].plain(step[j]));
        }
    }
    recentre(cone);
    return true;
}

void ConeSum::add_vertex(const Tableau& basis, const Rows& normals, Share share) {
    assert(basis.variables() == d_ && basis.pointed());
    if (share.foreign())
        return;
    weigh_columns(basis);
    Watch::spend(long(d_) * d_ * (1 + sums.size()) + 50);
    const Int& index = basis.denominator();
    if (index == 1) {
        if (!share.owns_leaf())
            return;
        for (std::size_t p = 0; p < sums.size(); ++p)
            sums[p].add_unimodular(&weights_[p * (d_ + 1)], 1);
        ++cones;
        return;
    }
    Cone<Int>& cone = slot<Int>(0);
    cone.sign = 1;
    cone.share = share;
    cone.lattice.resize(d_ * (d_ + 1));
    cone.primal = primal_tried.when(index > MOST_ALWAYS_DUAL) && primal_taken.when(make_primal(basis, normals, cone));
    if (!cone.primal)
        make_dual(basis, cone);
    add(cone, 0);
}

// Moves the origin by whole rays, until the apex lies in its parallelepiped.
void ConeSum::recentre(Cone<Int>& cone) const {
    for (int j = 1; j <= d_; ++j) {
        Int whole_rays = floor_div(cone.corner[j], cone.index);
        cone.corner[j] -= whole_rays * cone.index;
        for (std::size_t p = 0; p < fields_.size(); ++p) {
            const Field& field = fields_[p];
            Residue* weights = &cone.weights[p * (d_ + 1)];
            weights[0] = field.add(weights[0], field.mul(weights[j], field.from(field.plain(whole_rays))));
        }
    }
}

}  // namespace barvinok
