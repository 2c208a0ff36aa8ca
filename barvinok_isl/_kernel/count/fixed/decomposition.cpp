#include "fixed/decomposition.hpp"

#include <numeric>

#include "linear/lattice.hpp"
#include "runtime/watch.hpp"

namespace barvinok {
namespace {

bool fits_word(const Int& entry) { return entry.small() && entry.bit_length() <= WordReducer::BITS; }
bool fits_words(const Cone<Int>& cone) {
    return fits_word(cone.index) && std::ranges::all_of(cone.lattice, fits_word) &&
           std::ranges::all_of(cone.corner, fits_word);
}

template <class From, class To, class Convert>
void convert(const Cone<From>& from, Cone<To>& to, Convert each) {
    to.primal = from.primal, to.sign = from.sign, to.share = from.share, to.weights = from.weights;
    to.index = each(from.index);
    to.lattice.resize(from.lattice.size()), to.corner.resize(from.corner.size());
    std::ranges::transform(from.lattice, to.lattice.begin(), each);
    std::ranges::transform(from.corner, to.corner.begin(), each);
}

// a b - c d, divided by a cone's index: exactly, or rounded down.
template <class T>
struct ByIndex {
    const Int& index;
    Int exact(const Int& a, const Int& b, const Int& c, const Int& d) const { return cross_div(a, b, c, d, index); }
    Int floor(const Int& a, const Int& b, const Int& c, const Int& d) const { return floor_div(a * b - c * d, index); }
};
// The short vector's coordinates are at most index / 2, so these quotients stay within a word.
template <>
struct ByIndex<Word> {
    Word index;
    Divisor divisor{index};
    Word exact(Word a, Word b, Word c, Word d) const { return divisor.quotient(Wide(a) * b - Wide(c) * d); }
    Word floor(Word a, Word b, Word c, Word d) const {
        Wide top = Wide(a) * b - Wide(c) * d;
        return top == std::int32_t(top) ? floor_div(Word(top), index) : Word(top / index - (top % index < 0));
    }
};

}  // namespace

ConeSum::ConeSum(const std::vector<Field>& fields, const Row& mu, Workers& workers, Team team)
    : fields_(fields),
      mu_(mu),
      workers_(workers),
      team_(std::move(team)),
      d_(mu.size()),
      reducer_(d_),
      group_(d_),
      weights_((d_ + 1) * fields.size()),
      corner_(d_ + 1),
      start_(d_ + 1) {
    for (const Field& field : fields)
        sums.emplace_back(field, d_), shared_order_ = std::gcd(shared_order_, field.prime() - 1);
    // Summing directly costs index * primes; splitting costs one lattice reduction and d sums.
    int primes = fields.size();
    dual_limit_ = std::min(10 * d_ * d_ * (primes + 3) / (4 * primes), 1000 * 8 / (primes + 8) + 16);
    primal_limit_ = std::min(8 * d_ * d_ * (primes + 3) / (4 * primes), Group::MAX_ORDER);
}

template <class T>
Cone<T>& ConeSum::slot(std::size_t depth) {
    auto& slots = std::get<std::deque<Cone<T>>>(slots_);
    if (slots.size() <= depth) slots.resize(depth + 1);
    return slots[depth];
}

// The variables' rows of the tableau hold the apex (column 0) and the rays, times the denominator.
void ConeSum::weigh_columns(const Tableau& basis) {
    for (int j = 0; j <= d_; ++j) {
        Wide narrow = 0;
        Int wide;
        for (int i = 0; i < d_; ++i) {
            const Int& entry = basis[i][j];
            if (entry.small()) narrow += Wide(entry.word()) * mu_[i].word();
            else wide += entry * mu_[i];
        }
        for (std::size_t p = 0; p < fields_.size(); ++p) {
            const Field& f = fields_[p];
            Residue weight = narrow < 0 ? f.sub(0, f.reduce(-narrow)) : f.reduce(narrow);
            weights_[p * (d_ + 1) + j] = wide ? f.add(weight, f.reduce(f.plain(wide))) : weight;
        }
    }
}

// Ray j is column j over its content; along it, normal j grows by step[j]. The primal index is prod(step) / D.
bool ConeSum::make_primal(const Tableau& basis, const Rows& normals, Cone<Int>& cone) {
    const Int& dual_index = basis.denominator();
    Row step(d_ + 1);
    Int product = 1, ceiling = dual_index * dual_index;
    for (int j = 1; j <= d_; ++j) {
        Int common = dual_index;
        for (int i = 0; i < d_ && common != 1; ++i) common = gcd(common, basis[i][j]);
        step[j] = exact_div(dual_index, common);
        if ((product *= step[j]) >= ceiling) return false;
    }
    cone.index = exact_div(product, dual_index);
    cone.corner.assign(d_ + 1, 0);
    cone.weights = weights_;
    for (std::size_t p = 0; p < fields_.size(); ++p) cone.weights[p * (d_ + 1)] = 0;
    for (int i = 0; i < d_; ++i) cone.lattice[i * (d_ + 1)] = 0;
    for (int j = 1; j <= d_; ++j) {
        const Row& normal = normals[basis.column_label(j)];
        Int unit = exact_div(cone.index, step[j]);
        for (int i = 0; i < d_; ++i) cone.lattice[i * (d_ + 1) + j] = normal[i + 1] * unit;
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
    if (share.foreign()) return;
    weigh_columns(basis);
    Watch::spend(long(d_) * d_ * (1 + sums.size()) + 50);
    const Int& index = basis.denominator();
    if (index == 1) {
        if (!share.owns_leaf()) return;
        for (std::size_t p = 0; p < sums.size(); ++p) sums[p].add_unimodular(&weights_[p * (d_ + 1)], 1);
        ++cones;
        return;
    }
    Cone<Int>& cone = slot<Int>(0);
    cone.sign = 1, cone.share = share;
    cone.lattice.resize(d_ * (d_ + 1));
    cone.primal = index > 16 && make_primal(basis, normals, cone);
    if (!cone.primal) {
        cone.index = index, cone.weights = weights_, cone.corner.clear();
        for (int i = 0; i < d_; ++i) {
            std::ranges::copy(basis[i], &cone.lattice[i * (d_ + 1)]);
            cone.lattice[i * (d_ + 1)] = floor_mod(basis[i][0], index);
        }
    }
    add(cone, 0);
}

// Moves the origin by whole rays, until the apex lies in its parallelepiped.
void ConeSum::recentre(Cone<Int>& cone) const {
    for (int j = 1; j <= d_; ++j) {
        Int whole_rays = floor_div(cone.corner[j], cone.index);
        cone.corner[j] -= whole_rays * cone.index;
        for (std::size_t p = 0; p < fields_.size(); ++p) {
            const Field& f = fields_[p];
            Residue* weights = &cone.weights[p * (d_ + 1)];
            weights[0] = f.add(weights[0], f.mul(weights[j], f.from(f.plain(whole_rays))));
        }
    }
}

void ConeSum::add(Cone<Int>& cone, std::size_t depth) {
    if (cone.primal && !std::ranges::all_of(cone.corner, fits_word)) recentre(cone);
    if (cone.index < 2 * Group::MAX_ORDER && !fits_words(cone)) {
        reduce_basis(cone.lattice.data(), d_, d_ + 1, 1);
        for (int i = 0; i < d_; ++i) cone.lattice[i * (d_ + 1)] = floor_mod(cone.lattice[i * (d_ + 1)], cone.index);
    }
    if (fits_words(cone)) {
        Cone<Word>& narrow = slot<Word>(depth);
        convert(cone, narrow, [](const Int& entry) { return entry.word(); });
        return add(narrow, depth);
    }
    cone.chosen.resize(d_ + 1);
    choose_short_vector(cone.lattice.data(), d_, cone.index, cone.chosen.data());
    split(cone, depth);
}

void ConeSum::add(Cone<Word>& cone, std::size_t depth) {
    if (add_directly(cone)) return;
    cone.chosen.resize(d_ + 1);
    if (reducer_.choose_short_vector(cone.lattice.data(), cone.index, cone.chosen.data())) return split(cone, depth);
    Cone<Int>& wide = slot<Int>(depth);
    convert(cone, wide, [](Word entry) { return Int(entry); });
    wide.chosen.resize(d_ + 1);
    choose_short_vector(wide.lattice.data(), d_, wide.index, wide.chosen.data());
    split(wide, depth);
}

void ConeSum::sort_characters(int index) {
    auto& [paired, single, polar] = characters_;
    paired.clear(), single.clear(), polar.clear();
    // The second half of a cyclic group is conjugate to the first; otherwise the first coordinate tells.
    bool cyclic = group_.cyclic();
    int count = cyclic ? index / 2 + 1 : index;
    group_.list(nullptr, count);
    for (int element = 1; element < count; ++element) {
        int side = 2 * (cyclic ? element : group_[element][1]) - group_.exponent();
        if (group_.has_zero_coordinate(element)) {
            polar.push_back(element);
            if (cyclic && side < 0) polar.push_back(-element);
        } else if (side <= 0) {
            (side ? paired : single).push_back(element);
        }
    }
}

bool ConeSum::add_directly(const Cone<Word>& cone) {
    if (cone.index > std::max(1, cone.primal ? primal_limit_ : dual_limit_)) return false;
    int index = cone.index;
    bool unimodular = index == 1 && !cone.primal;
    if (!unimodular) group_.analyse(cone.lattice.data(), index);
    if (!unimodular && !cone.primal) {
        if (shared_order_ % group_.exponent()) return false;
        sort_characters(index);
        if (int(characters_.polar.size()) > 4 * d_) return false;  // each costs as much as a subcone
    }
    if (!cone.share.owns_leaf()) return true;
    if (cone.primal) {
        // Coordinates of lattice points are multiples of `stride`: move the corner up to one, then list the coset.
        Word stride = index / group_.exponent();
        for (int j = 1; j <= d_; ++j) {
            Word steps = ceil_div(cone.corner[j], stride);
            corner_[j] = steps * stride, start_[j] = floor_mod<Word>(-steps, group_.exponent());
        }
        group_.list(start_.data(), index);
    }
    for (std::size_t p = 0; p < sums.size(); ++p) {
        const Residue* weights = &cone.weights[p * (d_ + 1)];
        if (cone.primal) sums[p].add_primal(weights, cone.sign, index, group_, corner_.data());
        else if (unimodular) sums[p].add_unimodular(weights, cone.sign);
        else sums[p].add_dual(weights, cone.sign, index, group_, characters_);
    }
    ++cones;
    Watch::spend(long(d_) * (d_ + index) * sums.size() + 50);
    return true;
}

// Generator k gives way to the short vector u = sum of chosen[j] / index * generator j.
template <class T>
void ConeSum::make_child(const Cone<T>& cone, int k, Cone<T>& child) const {
    const int width = d_ + 1;
    const T* u = cone.chosen.data();
    const bool positive = u[k] > 0;
    const ByIndex<T> divide{cone.index};
    child.primal = cone.primal, child.sign = positive ? cone.sign : -cone.sign, child.index = positive ? u[k] : -u[k];
    child.lattice.resize(cone.lattice.size()), child.corner.resize(cone.corner.size());
    child.weights.resize(cone.weights.size());
    for (int i = 0; i < d_; ++i) {
        const T* row = &cone.lattice[i * width];
        T* target = &child.lattice[i * width];
        for (int j = 0; j < width; ++j) target[j] = divide.exact(row[j], u[k], row[k], u[j]);
        target[k] = row[k];
    }
    for (std::size_t p = 0; p < fields_.size(); ++p) {
        const Field f = fields_[p];
        const Residue* weights = &cone.weights[p * width];
        Residue *target = &child.weights[p * width], index = f.plain(cone.index);
        if (cone.primal) {
            for (int j = 0; j < width; ++j) target[j] = f.mul(weights[j], index);
            target[k] = f.sum(d_, [&](int j) { return Product(weights[j + 1]) * f.plain(u[j + 1]); });
        } else {
            // Entry 0 of u moves the apex, along the new ray, up to where u takes an integer value.
            Residue pivot = f.plain(u[k]), minus = f.sub(0, weights[k]);
            for (int j = 0; j < width; ++j)
                target[j] = f.reduce(Product(weights[j]) * pivot + Product(minus) * f.plain(u[j]));
            target[k] = f.mul(weights[k], index);
        }
    }
    if (!cone.primal) return;
    // A facet is open if it turns its back on a direction inside the parent whose earlier coordinates dominate.
    for (int j = 1; j < width; ++j) {
        T along = positive ? u[j] : -u[j];
        if (j == k) child.corner[j] = positive ? cone.corner[k] : 1 - cone.corner[k];
        else if (j > k && along > 0)
            child.corner[j] = divide.floor(cone.corner[j], child.index, cone.corner[k], along) + 1;
        else child.corner[j] = -divide.floor(cone.corner[k], along, cone.corner[j], child.index);
    }
}

// Makes the child after number k, and moves k on to it. False when there is none.
template <class T>
bool ConeSum::next_child(const Cone<T>& cone, int& k, Cone<T>& child) const {
    while (k < d_) {
        child.share = cone.share.child(++k, d_);
        if (cone.chosen[k] && !child.share.foreign()) return make_child(cone, k, child), true;
    }
    return false;
}

// The children not yet made nearest the root hold the most work.
void ConeSum::give_work_away() {
    auto give = [&]<class T>(const Cone<T>* cone, int& k) {
        Cone<T> child;
        if (cone->index < 200 * d_ || !next_child(*cone, k, child)) return false;
        workers_.give([team = team_, child](int worker) mutable { team(worker).add(child, 0); });
        return true;
    };
    for (Split& level : splits_)
        if (std::visit([&](auto cone) { return give(cone, *level.last_child); }, level.cone)) return;
}

template <class T>
void ConeSum::split(const Cone<T>& cone, std::size_t depth) {
    Cone<T>& child = slot<T>(depth + 1);
    int k = 0;
    splits_.push_back({&cone, &k});
    while (next_child(cone, k, child)) {
        if (workers_.has_idle_worker()) give_work_away();
        add(child, depth + 1);
    }
    splits_.pop_back();
}

}  // namespace barvinok
