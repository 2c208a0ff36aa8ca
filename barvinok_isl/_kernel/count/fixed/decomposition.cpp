#include "fixed/decomposition.hpp"

#include "linear/lattice.hpp"

namespace barvinok {
namespace {

Shortcut in_words("cones: back in words", "a child's entries are at most a bit longer than its parent's");
Shortcut long_corner("cones: origin moved to the apex", "the origin's weight follows it");
Shortcut small_but_long("cones: small index with long entries",
                        "after reduction they fit words, so index 1 is never split");
Shortcut narrow_corner("cones: corner divided in a word", "the dividend fits 32 bits");

// Handing a cone to another thread costs about as much as splitting one of this index, times d.
constexpr int LEAST_SHARED_INDEX_PER_DIMENSION = 200;
Shortcut given_away("cones: large enough to give away", "a cone holds all that its sum needs");

bool fits_word(const Int& entry) { return entry.small() && entry.bit_length() <= WordReducer::BITS; }
bool fits_words(const Cone<Int>& cone) {
    return fits_word(cone.index) && std::ranges::all_of(cone.lattice, fits_word) &&
           std::ranges::all_of(cone.corner, fits_word);
}

template <class From, class To, class Convert>
void convert(const Cone<From>& from, Cone<To>& to, Convert each) {
    to.primal = from.primal;
    to.sign = from.sign;
    to.share = from.share;
    to.weights = from.weights;
    to.index = each(from.index);
    to.lattice.resize(from.lattice.size());
    to.corner.resize(from.corner.size());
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
    Word exact(Word a, Word b, Word c, Word d) const {
        const Wide top = Wide(a) * b - Wide(c) * d;
        assert(Wide(divisor.quotient(top)) * index == top);
        return divisor.quotient(top);
    }
    Word floor(Word a, Word b, Word c, Word d) const {
        Wide top = Wide(a) * b - Wide(c) * d;
        assert(top / index == Word(top / index));
        return narrow_corner.when(top == std::int32_t(top)) ? floor_div(Word(top), index)
                                                            : Word(top / index - (top % index < 0));
    }
};

}  // namespace

void ConeSum::add(Cone<Int>& cone, std::size_t depth) {
    if (cone.primal && long_corner.when(!std::ranges::all_of(cone.corner, fits_word)))
        recentre(cone);
    if (cone.index < 2 * Group::MAX_ORDER && small_but_long.when(!fits_words(cone))) {
        reduce_basis(cone.lattice.data(), d_, d_ + 1, 1);
        for (int i = 0; i < d_; ++i)
            cone.lattice[i * (d_ + 1)] = floor_mod(cone.lattice[i * (d_ + 1)], cone.index);
    }
    if (in_words.when(fits_words(cone))) {
        Cone<Word>& narrow = slot<Word>(depth);
        convert(cone, narrow, [](const Int& entry) { return entry.word(); });
        return add(narrow, depth);
    }
    cone.chosen.resize(d_ + 1);
    choose_short_vector(cone.lattice.data(), d_, cone.index, cone.chosen.data());
    split(cone, depth);
}

void ConeSum::add(Cone<Word>& cone, std::size_t depth) {
    if (add_directly(cone))
        return;
    cone.chosen.resize(d_ + 1);
    if (reducer_.choose_short_vector(cone.lattice.data(), cone.index, cone.chosen.data()))
        return split(cone, depth);
    // The reducer has given up, perhaps on entries that have outgrown its words.
    Cone<Int>& wide = slot<Int>(depth);
    convert(cone, wide, [](Word entry) { return Int(entry); });
    wide.chosen.resize(d_ + 1);
    choose_short_vector(wide.lattice.data(), d_, wide.index, wide.chosen.data());
    split(wide, depth);
}

// Generator k gives way to the short vector u = sum of chosen[j] / index * generator j.
// The child's weights are all scaled by a common factor, which spares a division.
template <class T>
void ConeSum::make_child(const Cone<T>& cone, int k, Cone<T>& child) const {
    const int width = d_ + 1;
    const T* u = cone.chosen.data();
    const bool positive = u[k] > 0;
    const ByIndex<T> divide{cone.index};
    child.primal = cone.primal;
    child.sign = positive ? cone.sign : -cone.sign;
    child.index = positive ? u[k] : -u[k];
    assert(0 < child.index && child.index < cone.index);
    child.lattice.resize(cone.lattice.size());
    child.corner.resize(cone.corner.size());
    child.weights.resize(cone.weights.size());
    for (int i = 0; i < d_; ++i) {
        const T* row = &cone.lattice[i * width];
        T* target = &child.lattice[i * width];
        for (int j = 0; j < width; ++j)
            target[j] = divide.exact(row[j], u[k], row[k], u[j]);
        target[k] = row[k];
    }
    for (std::size_t p = 0; p < fields_.size(); ++p) {
        const Field field = fields_[p];
        const Residue* weights = &cone.weights[p * width];
        Residue* target = &child.weights[p * width];
        const Residue index = field.plain(cone.index);
        if (cone.primal) {
            for (int j = 0; j < width; ++j)
                target[j] = field.mul(weights[j], index);
            target[k] = field.sum(d_, [&](int j) { return Product(weights[j + 1]) * field.plain(u[j + 1]); });
        } else {
            // Entry 0 of u moves the apex, along the new ray, up to where u takes an integer value.
            const Residue pivot = field.plain(u[k]);
            const Residue minus = field.sub(0, weights[k]);
            for (int j = 0; j < width; ++j)
                target[j] = field.reduce(Product(weights[j]) * pivot + Product(minus) * field.plain(u[j]));
            target[k] = field.mul(weights[k], index);
        }
    }
    if (!cone.primal)
        return;
    // A facet is open if it turns its back on a direction inside the parent whose earlier coordinates dominate.
    for (int j = 1; j < width; ++j) {
        T along = positive ? u[j] : -u[j];
        if (j == k)
            child.corner[j] = positive ? cone.corner[k] : 1 - cone.corner[k];
        else if (j > k && along > 0)
            child.corner[j] = divide.floor(cone.corner[j], child.index, cone.corner[k], along) + 1;
        else
            child.corner[j] = -divide.floor(cone.corner[k], along, cone.corner[j], child.index);
    }
}

// Makes the child after number k, and moves k on to it. False when there is none.
template <class T>
bool ConeSum::next_child(const Cone<T>& cone, int& k, Cone<T>& child) const {
    while (k < d_) {
        ++k;
        child.share = cone.share.child(k, d_);
        if (!cone.chosen[k] || child.share.foreign())
            continue;
        make_child(cone, k, child);
        return true;
    }
    return false;
}

// The children not yet made nearest the root hold the most work.
void ConeSum::give_work_away() {
    auto give = [&]<class T>(const Cone<T>* cone, int& k) {
        Cone<T> child;
        if (!given_away.when(cone->index >= LEAST_SHARED_INDEX_PER_DIMENSION * d_) || !next_child(*cone, k, child))
            return false;
        workers_.give([sum_of = sum_of_, child](int worker) mutable { sum_of(worker).add(child, 0); });
        return true;
    };
    for (Split& level : splits_)
        if (std::visit([&](auto cone) { return give(cone, *level.last_child); }, level.cone))
            return;
}

template <class T>
void ConeSum::split(const Cone<T>& cone, std::size_t depth) {
    Cone<T>& child = slot<T>(depth + 1);
    int k = 0;
    splits_.push_back({&cone, &k});
    while (next_child(cone, k, child)) {
        if (workers_.has_idle_worker())
            give_work_away();
        add(child, depth + 1);
    }
    splits_.pop_back();
}

}  // namespace barvinok
