#include "fixed/lifting.hpp"

#include <cmath>

namespace barvinok {
namespace {

// A row costs about this many times as much in Ints that have left their words.
constexpr double COST_OF_INTS = 16;
// The estimate's variance grows with the depth, and so does the time that a wrong choice of route would waste.
int descents_for(int d) { return 4 + d * d / 2; }

}  // namespace

// A random descent that has c_1, c_2, ... choices stands for c_1 * ... * c_k nodes at level k.
template <class T>
double Enumeration::sampled_work() const {
    const int descents = descents_for(d_);
    Lifting<T> lifting(*this);
    double work = 1;
    for (int descent = 0; descent < descents; ++descent) {
        double nodes = 1.0 / descents;
        auto range = lifting.first_range();
        for (int k = 1; k < d_ && range.first <= range.second; ++k) {
            const Int choices = range.second - range.first + 1;
            nodes *= std::exp2(choices.log2());
            work += nodes * lifting.cost(k);
            const Int step = floor_div(choices * Word(scramble(descent * d_ + k) >> 32), Word(1) << 32);
            lifting.prepare(k);
            range = lifting.lift(k, range.first + Lifting<T>::narrow(step));
        }
    }
    return work;
}

double Enumeration::log2_work() const {
    return empty_ ? 0 : std::log2(words_ ? sampled_work<Word>() : COST_OF_INTS * sampled_work<Int>());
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

Int Enumeration::count(int threads) const {
    return words_ ? walk<Word>(threads, nullptr) : walk<Int>(threads, nullptr);
}

void Enumeration::each_run(int threads, const Visitor& visit) const {
    assert(words_);
    walk<Word>(threads, &visit);
}

}  // namespace barvinok
