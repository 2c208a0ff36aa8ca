#include "enumeration.hpp"

#include <bitset>
#include <cmath>
#include <map>
#include <stdexcept>

#include "lattice.hpp"
#include "watch.hpp"
#include "workers.hpp"

namespace barvinok {
namespace {

// Rows beyond this many are left out of a projection, which then only prunes less.
constexpr std::size_t MOST_DERIVED_ROWS = 150;

Tableau tableau_of(const Rows& rows) {
    Tableau polytope(rows[0].size() - 1);
    if (!polytope.add_all(rows) || !is_bounded(rows, 1)) throw std::invalid_argument("not a non-empty polytope");
    return polytope;
}

// Changes the basis so that the polytope is narrowest along the first coordinate and widest along the last.
void fit_basis(Rows& rows) {
    const std::size_t m = rows.size(), d = rows[0].size() - 1;
    Tableau polytope = tableau_of(rows);
    Row reach, columns(d * 2 * m);
    for (const Row& row : rows) reach.push_back(polytope.maximum(row)->floor() + 1);
    Int longest = std::ranges::max(reach) * 8;
    for (std::size_t i = 0; i < m; ++i) {
        for (std::size_t j = 0; j < d; ++j) {
            columns[j * 2 * m + i] = rows[i][j + 1];
            columns[j * 2 * m + m + i] = rows[i][j + 1] * floor_div(longest, reach[i]);
        }
    }
    reduce_basis(columns.data(), d, 2 * m, m);
    for (std::size_t i = 0; i < m; ++i)
        for (std::size_t j = 0; j < d; ++j) rows[i][d - j] = columns[j * 2 * m + i];
}

struct Derived {
    Row row;
    std::bitset<256> sources;  // the original rows that it combines, by their number modulo 256
};

}  // namespace

Enumeration::Enumeration(Rows rows) : d_(rows[0].size() - 1), sizes_(d_ + 1), levels_(d_ + 1) {
    fit_basis(rows);
    Tableau polytope = tableau_of(rows);
    for (int k = 1; k <= d_; ++k) {
        Row axis(k + 1);
        axis[k] = 1;
        Int lowest = -polytope.maximum(negated(axis))->floor();
        sizes_[k] = polytope.maximum(axis)->floor() - lowest;
        empty_ |= sizes_[k] < 0;
        for (Row& row : rows) row[0] += row[k] * lowest;
    }
    if (empty_) return;
    project(rows);
    for (int k = 1; k <= d_; ++k) {
        words_ &= sizes_[k].bit_length() < 40;
        for (const Row& row : levels_[k]) {
            Int largest = abs(row[0]);
            for (int j = 1; j <= k; ++j) largest += abs(row[j]) * (sizes_[j] + 1);
            words_ &= largest.bit_length() < 62;
        }
    }
}

void Enumeration::project(const Rows& rows) {
    std::vector<Derived> current;
    for (std::size_t i = 0; i < rows.size(); ++i) current.push_back({rows[i], std::bitset<256>().set(i % 256)});
    for (int k = d_; k >= 1; --k) {
        std::vector<Derived> next, lower, upper;
        for (Derived& each : current) (!each.row[k] ? next : each.row[k] > 0 ? lower : upper).push_back(std::move(each));
        std::map<Row, Derived> found;  // by direction
        auto offer = [&](Row row, std::bitset<256> sources) {
            row.resize(k);
            Int least = row[0];
            for (int j = 1; j < k; ++j) least += std::min<Int>(0, row[j] * sizes_[j]);
            if (least >= 0) return;
            if (!tighten(row)) empty_ = true;
            auto [place, fresh] = found.try_emplace(Row(row.begin() + 1, row.end()), Derived{row, sources});
            if (!fresh && row[0] < place->second.row[0]) place->second = {std::move(row), sources};
        };
        for (const auto* side : {&lower, &upper}) {
            for (const Derived& each : *side) {
                levels_[k].emplace_back(each.row.begin(), each.row.begin() + k + 1);
                Row loosest = each.row;  // with coordinate k at the best end of its range
                loosest[0] += std::max<Int>(0, loosest[k] * sizes_[k]);
                offer(std::move(loosest), each.sources);
            }
        }
        for (const Derived& low : lower) {
            Watch::spend(upper.size() * 4 * k);
            for (const Derived& high : upper) {
                // Chernikov: after n eliminations, a row that combines more than n + 1 originals is redundant.
                auto sources = low.sources | high.sources;
                if (int(sources.count()) <= d_ - k + 2 && found.size() < 20 * MOST_DERIVED_ROWS)
                    offer(combined(-high.row[k], low.row, low.row[k], high.row), sources);
            }
        }
        std::vector<Derived> derived;
        for (auto& [direction, each] : found) derived.push_back(std::move(each));
        std::ranges::stable_sort(derived, {}, [](const Derived& each) { return each.sources.count(); });
        derived.resize(std::min(derived.size(), MOST_DERIVED_ROWS));
        std::ranges::move(derived, std::back_inserter(next));
        current = std::move(next);
    }
}

template <class T>
class Enumeration::Lifting {
public:
    explicit Lifting(const Enumeration& plan) : d_(plan.d_), levels_(d_ + 1), point_(d_ + 1, 1) {
        for (int k = 1; k <= d_; ++k) {
            levels_[k].size = narrow(plan.sizes_[k]);
            levels_[k].values.resize(plan.levels_[k].size());
            for (const Row& row : plan.levels_[k]) std::ranges::transform(row, std::back_inserter(levels_[k].entries), narrow);
        }
    }

    // The range of coordinate k, given the earlier ones.
    std::pair<T, T> range(int k) {
        evaluate(k, k);
        return range_from_values(k, 0);
    }
    std::size_t rows(int k) const { return levels_[k].values.size(); }
    void set(int k, const T& value) { point_[k] = value; }

    // Adds the points whose coordinate k, which is not the last, lies in [low, high].
    void scan(int k, T low, T high, Workers& workers, std::vector<Lifting>& team) {
        evaluate(k + 1, k);
        for (T x = low; x <= high; x += 1) {
            Watch::spend(rows(k + 1) + 4);
            if (x < high && workers.hungry() && (k + 3 < d_ || high - x > 1000)) {
                T middle = x + floor_div(high - x, T(2));
                workers.give([=, point = point_, &workers, &team](int worker) {
                    team[worker].point_ = point;
                    team[worker].scan(k, middle + 1, high, workers, team);
                });
                high = middle;
            }
            auto [from, to] = range_from_values(k + 1, x);
            if (from > to) continue;
            point_[k] = x;
            if (k + 1 == d_) total += Int(to - from + 1);
            else scan(k + 1, from, to, workers, team);
        }
    }

    Int total;

private:
    struct Level {
        T size;
        std::vector<T> entries, values;
    };
    static T narrow(const Int& entry) {
        if constexpr (std::is_same_v<T, Word>) return entry.word();
        else return entry;
    }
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

    int d_;
    std::vector<Level> levels_;
    std::vector<T> point_;
    char apart_[128] = {};  // keeps the workers' totals on different cache lines
};

double Enumeration::log2_work() const {
    if (empty_) return 0;
    constexpr int DESCENTS = 48;
    Lifting<Int> lifting(*this);
    double work = 1;
    for (int descent = 0; descent < DESCENTS; ++descent) {
        double nodes = 1.0 / DESCENTS;
        for (int k = 1; k < d_; ++k) {
            auto [low, high] = lifting.range(k);
            if (low > high) break;
            Int choices = high - low + 1;
            work += nodes * k * lifting.rows(k + 1);
            work += (nodes *= std::exp2(choices.log2())) * (lifting.rows(k + 1) + 4);
            lifting.set(k, low + floor_div(choices * Word(scramble(descent * d_ + k) >> 32), Word(1) << 32));
        }
    }
    return std::log2(work) + (words_ ? 0 : 4);
}

Int Enumeration::count(int threads) const {
    auto run = [&]<class T>(Lifting<T> first) {
        auto [low, high] = first.range(1);
        if (d_ == 1 || low > high) return std::max<Int>(0, high - low + 1);
        std::vector<Lifting<T>> team(threads, first);
        Workers workers(threads);
        workers.run([&](int worker) { team[worker].scan(1, low, high, workers, team); });
        Int total;
        for (const Lifting<T>& member : team) total += member.total;
        return total;
    };
    return empty_ ? 0 : words_ ? run(Lifting<Word>(*this)) : run(Lifting<Int>(*this));
}

}  // namespace barvinok
