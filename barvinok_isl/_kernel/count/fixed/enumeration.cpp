#include "fixed/enumeration.hpp"

#include <bitset>
#include <cassert>
#include <cmath>
#include <map>
#include <stdexcept>

#include "linear/lattice.hpp"
#include "runtime/watch.hpp"
#include "runtime/workers.hpp"

namespace barvinok {
namespace {

// A projection that would pair more rows than this costs more than a Slice.
constexpr std::size_t MOST_PAIRS = 200;

Tableau tableau_of(const Rows& rows) {
    Tableau polytope(rows[0].size() - 1);
    if (!polytope.add_all(rows)) throw std::invalid_argument("the polytope is empty");
    return polytope;
}

Int highest(Tableau& polytope, const Row& form) {
    std::optional<Ratio> value = polytope.maximum(form);
    if (!value) throw std::invalid_argument("the polyhedron is not bounded");
    return value->floor();
}

// About how many values each row's slack takes. Of many rows, a random few find the vertices that measure them all.
Row reaches(Tableau& polytope, const Rows& rows) {
    Row reach(rows.size(), 1);
    const bool all = rows.size() <= polytope.few_rows();
    for (std::size_t n = 0; n < std::min(rows.size(), polytope.few_rows()); ++n) {
        const std::size_t i = all ? n : scramble(n) % rows.size();
        reach[i] = highest(polytope, rows[i]) + 1;
        for (int row = polytope.variables(); !all && row < polytope.rows(); ++row) {
            Int& own = reach[polytope.row_label(row)];
            own = std::max(own, floor_div(polytope[row][0], polytope.denominator()) + 1);
        }
    }
    return reach;
}

// Changes the basis so that the polytope is narrowest along the first coordinate and widest along the last.
void fit_basis(Rows& rows, const Row& weights) {
    const std::size_t m = rows.size(), d = rows[0].size() - 1;
    Row columns(d * m);
    for (std::size_t i = 0; i < m; ++i)
        for (std::size_t j = 0; j < d; ++j) columns[j * m + i] = rows[i][j + 1] * weights[i];
    reduce_basis_deeply(columns.data(), d, m);
    for (std::size_t i = 0; i < m; ++i)
        for (std::size_t j = 0; j < d; ++j) rows[i][d - j] = exact_div(columns[j * m + i], weights[i]);
}

// A form of the old coordinates in the new ones. The tableau has each old coordinate in terms of d slacks,
// and `rows` have the slacks in terms of the new coordinates.
Row in_new_coordinates(const Row& form, const Tableau& old, const Rows& rows) {
    Row by_slacks{form[0] * old.denominator()};
    for (int j = 0; j < old.variables(); ++j)
        add_multiple(by_slacks, form[j + 1], old[j]);
    Row result{by_slacks[0]};
    for (int column = 1; column <= old.variables(); ++column)
        add_multiple(result, by_slacks[column], rows[old.column_label(column)]);
    for (Int& entry : result)
        entry = exact_div(entry, old.denominator());
    return result;
}

// Of numbers that are not negative.
Word quotient(Wide a, Wide b) { return a / b; }
Int quotient(const Int& a, const Int& b) { return floor_div(a, b); }

struct Derived {
    Row row;
    std::bitset<256> sources;  // the original rows that it combines, by their number modulo 256
};

}  // namespace

Enumeration::Enumeration(Rows rows, Rows forms) : d_(rows[0].size() - 1), sizes_(d_ + 1), levels_(d_ + 1) {
    Tableau polytope = tableau_of(rows);
    if (!polytope.pointed()) throw std::invalid_argument("the polyhedron is not bounded");
    Row weights = reaches(polytope, rows);
    const Int longest = std::ranges::max(weights) * 8;
    for (Int& weight : weights) weight = floor_div(longest, weight);
    fit_basis(rows, weights);
    const Tableau unfitted = std::exchange(polytope, tableau_of(rows));
    for (int k = 1; k <= d_; ++k) {
        Row axis(k + 1);
        axis[k] = 1;
        Int lowest = -highest(polytope, negated(axis));
        sizes_[k] = highest(polytope, axis) - lowest;
        empty_ |= sizes_[k] < 0;
        words_ &= sizes_[k].bit_length() < 40;
        for (Row& row : rows) row[0] += row[k] * lowest;
    }
    for (const Row& form : forms)
        forms_.push_back(in_new_coordinates(form, unfitted, rows));
    if (empty_) return;
    project(rows);
    if (guided_) {
        balanced_ = rows;
        for (std::size_t i = 0; i < rows.size(); ++i) scale(balanced_[i], weights[i]);
        whole_ = Slice(tableau_of(balanced_), longest, guided_);
    }
    auto fits = [&](const Rows& some) { return std::ranges::all_of(some, [&](auto& row) { return fits_words(row); }); };
    words_ = words_ && fits(balanced_) && std::ranges::all_of(levels_, fits);
}

bool Enumeration::fits_words(const Row& row) const {
    Int largest = abs(row[0]);
    for (std::size_t j = 1; j < row.size(); ++j) largest += abs(row[j]) * (sizes_[j] + 1);
    return largest.bit_length() < 62;
}

void Enumeration::project(const Rows& rows) {
    std::vector<Derived> current;
    for (std::size_t i = 0; i < rows.size(); ++i) current.push_back({rows[i], std::bitset<256>().set(i % 256)});
    for (int k = d_; k >= 1; --k) {
        std::vector<Derived> next, lower, upper;
        for (Derived& each : current)
            (!each.row[k] ? next : each.row[k] > 0 ? lower : upper).push_back(std::move(each));
        for (const auto* side : {&lower, &upper})
            for (const Derived& each : *side) levels_[k].emplace_back(each.row.begin(), each.row.begin() + k + 1);
        if (!guided_ && k > 2 && lower.size() * upper.size() > MOST_PAIRS) guided_ = k - 1;
        if (guided_ || k <= 2) lower.clear();  // the first coordinate's range is its size
        std::map<Row, Derived> found;          // by direction
        for (const Derived& low : lower) {
            Watch::spend(upper.size() * 4 * k);
            for (const Derived& high : upper) {
                // Chernikov: after n eliminations, a row that combines more than n + 1 originals is redundant.
                auto sources = low.sources | high.sources;
                if (int(sources.count()) > d_ - k + 2) continue;
                Row row = combined(-high.row[k], low.row, low.row[k], high.row);
                row.resize(k);
                Int least = row[0];
                for (int j = 1; j < k; ++j) least += std::min<Int>(0, row[j] * sizes_[j]);
                if (least >= 0) continue;
                if (!tighten(row)) empty_ = true;
                auto [place, fresh] = found.try_emplace(Row(row.begin() + 1, row.end()), Derived{row, sources});
                if (!fresh && row[0] < place->second.row[0]) place->second = {std::move(row), sources};
            }
        }
        for (auto& [direction, each] : found) next.push_back(std::move(each));
        current = std::move(next);
    }
}

template <class T>
class Enumeration::Lifting {
public:
    explicit Lifting(const Enumeration& plan)
        : d_(plan.d_), guided_(plan.guided_), levels_(d_ + 1), point_(d_ + 1, 1), combination_(d_ + 1) {
        auto append = [](const Rows& rows, std::vector<T>& entries) {
            for (const Row& row : rows) std::ranges::transform(row, std::back_inserter(entries), narrow);
        };
        for (int k = 1; k <= d_; ++k) {
            levels_[k].size = narrow(plan.sizes_[k]);
            levels_[k].values.resize(plan.levels_[k].size());
            append(plan.levels_[k], levels_[k].entries);
        }
        append(plan.balanced_, balanced_);
        levels_[1].slice = plan.whole_;
        for (const Row& row : plan.balanced_) levels_[1].slacks.push_back(narrow(row[0]));
    }

    static T narrow(const Int& entry) {
        if constexpr (std::is_same_v<T, Word>) return entry.word();
        else return entry;
    }
    std::pair<T, T> first_range() { return evaluate(1, 1), range_from_values(1, 0); }
    // Readies the rows that bound coordinate k + 1 for any value of coordinate k.
    void prepare(int k) { evaluate(k + 1, k); }
    // Sets coordinate k, and returns the range of the next.
    std::pair<T, T> lift(int k, const T& x) {
        auto range = range_from_values(k + 1, x);
        point_[k] = x;
        if (k < guided_ && range.first <= range.second) narrow_by_slice(k, x, range.first, range.second);
        return range;
    }
    // What lift(k, x) costs, in row evaluations.
    double cost(int k) const {
        const double slice = k < guided_ ? 1.5 * levels_[1].slacks.size() * (d_ - k + 4) + 100 : 0;
        return levels_[k + 1].values.size() + 4 + slice;
    }

    // Adds the points whose coordinate k, which is not the last, lies in [low, high].
    void scan(int k, T low, T high, Workers& workers, std::vector<Lifting>& team) {
        prepare(k);
        for (T x = high; x >= low; x -= 1) {
            Watch::spend(levels_[k + 1].values.size() + 4);
            if (x > low && workers.has_idle_worker() && (k + 3 < d_ || x - low > 1000)) {
                T middle = low + floor_div(x - low - 1, T(2));
                workers.give([=, point = point_, level = levels_[k], &workers, &team](int worker) {
                    team[worker].point_ = point, team[worker].levels_[k] = level;
                    team[worker].scan(k, low, middle, workers, team);
                });
                low = middle + 1;
            }
            auto [from, to] = lift(k, x);
            if (from > to) continue;
            if (k + 1 == d_) take_run(from, to);
            else scan(k + 1, from, to, workers, team);
        }
    }

    void take_run(const T& low, const T& high) {
        total += Int(high - low + 1);
        if constexpr (std::is_same_v<T, Word>)
            if (visit)
                (*visit)(member, point_.data(), low, high);
    }

    Int total;
    const Visitor* visit = nullptr;
    int member = 0;  // of the team

private:
    // Words leave 65 bits for multipliers and for the number of rows.
    using Sum = std::conditional_t<std::is_same_v<T, Word>, Wide, Int>;
    struct Level {
        T size;
        std::vector<T> entries, values;
        Slice slice;
        std::vector<T> slacks;  // of the balanced rows, with the earlier coordinates set and the others at 0
    };
    // The rows of a level, summed over their first `columns` columns.
    void evaluate(int k, int columns) {
        Level& level = levels_[k];
        for (std::size_t i = 0; i < level.values.size(); ++i) {
            T value = 0;
            for (int j = 0; j < columns; ++j) value += level.entries[i * (k + 1) + j] * point_[j];
            level.values[i] = value;
        }
    }
    std::pair<T, T> range_from_values(int k, const T& previous) const {
        const Level& level = levels_[k];
        T low = 0, high = level.size;
        for (std::size_t i = 0; i < level.values.size() && low <= high; ++i) {
            const T* entry = &level.entries[i * (k + 1) + k];
            T value = level.values[i] + entry[-1] * previous;
            if (*entry > 0) {
                if (value + *entry * low < 0) low = *entry == 1 ? -value : -floor_div(value, *entry);
            } else if (value + *entry * high < 0) {
                high = *entry == -1 ? value : floor_div(value, -*entry);
            }
        }
        return {low, high};
    }

    void narrow_by_slice(int k, const T& x, T& low, T& high) {
        Level &outer = levels_[k], &level = levels_[k + 1];
        outer.slice.cut(ratio(x, 1), level.slice);
        level.slacks.resize(outer.slacks.size());
        for (std::size_t i = 0; i < level.slacks.size(); ++i)
            level.slacks[i] = outer.slacks[i] + balanced_[i * (d_ + 1) + k] * x;
        for (int direction : {-1, 1}) {
            level.slice.climb(direction);
            narrow_by_combination(k + 1, direction, low, high);
            if (low > high) return;
        }
    }
    // Any combination of rows with multipliers >= 0 holds. The slice's leaves little of the later coordinates,
    // and that little is taken at its worst.
    void narrow_by_combination(int k, int direction, T& low, T& high) {
        const Level& level = levels_[k];
        double largest = 0;
        for (int j = 1; j <= level.slice.columns(); ++j) largest = std::max(largest, -direction * level.slice.slope(j));
        const double unit = -direction * 0x1p44 / largest;
        Sum value = 0;
        std::fill(combination_.begin() + k, combination_.end(), Sum(0));
        for (int j = 1; j <= level.slice.columns(); ++j) {
            const double proposed = level.slice.slope(j) * unit;
            if (!(proposed >= 1 && proposed < 0x1p45)) continue;
            const Word multiplier = proposed;
            const T* row = &balanced_[level.slice.label(j) * (d_ + 1)];
            value += Sum(multiplier) * level.slacks[level.slice.label(j)];
            for (int i = k; i <= d_; ++i) combination_[i] += Sum(multiplier) * row[i];
        }
        for (int i = k + 1; i <= d_; ++i)
            if (combination_[i] > 0) value += combination_[i] * levels_[i].size;
        const Sum& slope = combination_[k];  // value + slope * x >= 0
        if (value + slope * (slope > 0 ? high : low) < 0) low = high + 1;
        else if (value + slope * low < 0) low = quotient(slope - 1 - value, slope);
        else if (value + slope * high < 0) high = quotient(value, -slope);
    }

    int d_, guided_;
    std::vector<Level> levels_;
    std::vector<T> point_, balanced_;
    std::vector<Sum> combination_;
    char apart_[128] = {};  // keeps the workers' totals on different cache lines
};

template <class T>
double Enumeration::sampled_work() const {
    const int descents = 4 + d_ * d_ / 2;
    Lifting<T> lifting(*this);
    double work = 1;
    for (int descent = 0; descent < descents; ++descent) {
        double nodes = 1.0 / descents;
        auto range = lifting.first_range();
        for (int k = 1; k < d_ && range.first <= range.second; ++k) {
            const Int choices = range.second - range.first + 1;
            work += (nodes *= std::exp2(choices.log2())) * lifting.cost(k);
            const Int step = floor_div(choices * Word(scramble(descent * d_ + k) >> 32), Word(1) << 32);
            lifting.prepare(k);
            range = lifting.lift(k, range.first + Lifting<T>::narrow(step));
        }
    }
    return work;
}

double Enumeration::log2_work() const {
    return empty_ ? 0 : std::log2(words_ ? sampled_work<Word>() : 16 * sampled_work<Int>());
}

template <class T>
Int Enumeration::walk(int threads, const Visitor* visit) const {
    if (empty_)
        return 0;
    Lifting<T> first(*this);
    first.visit = visit;
    auto [low, high] = first.first_range();
    if (low > high)
        return 0;
    if (d_ == 1) {
        first.take_run(low, high);
        return first.total;
    }
    std::vector<Lifting<T>> team(threads, first);
    for (int worker = 0; worker < threads; ++worker)
        team[worker].member = worker;
    Workers workers(threads);
    workers.run([&](int worker) { team[worker].scan(1, low, high, workers, team); });
    Int total;
    for (const Lifting<T>& member : team)
        total += member.total;
    return total;
}

Int Enumeration::count(int threads) const { return words_ ? walk<Word>(threads, nullptr) : walk<Int>(threads, nullptr); }

void Enumeration::each_run(int threads, const Visitor& visit) const {
    assert(words_);
    walk<Word>(threads, &visit);
}

}  // namespace barvinok
