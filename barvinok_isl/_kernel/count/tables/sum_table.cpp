#include "tables/sum_table.hpp"

#include <cassert>

#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"
#include "runtime/workers.hpp"

namespace barvinok {
namespace {

using Limb = mp_limb_t;
using Index = std::size_t;  // Its arithmetic wraps on purpose: only indices inside the table are used.
static_assert(sizeof(Limb) == sizeof(Word));

// Tens of microseconds of work: enough to hand to a thread, and little enough to stop after.
constexpr Index BLOCK_WORDS = 1 << 14;
// Threads that share the running sums each take strips of at least this many words, so as to share no cache line.
constexpr Index STRIP_WORDS = 256;

Shortcut several_blocks("partial sums: in blocks, on threads", "blocks write different cells");
Shortcut one_limb("partial sums: entries of one word", "the sum of the whole table fits the entries' length");
Shortcut two_limbs("partial sums: entries of two words", "the sum of the whole table fits the entries' length");

// Calls work(begin, end) on blocks that cover 0 to `count`.
template <class Work>
void in_blocks(Index count, Index block, int threads, Work work) {
    if (!several_blocks.when(count > block))
        return work(0, count);
    std::atomic<Index> next = 0;
    auto take_blocks = [&](int) {
        for (Index begin; (begin = next.fetch_add(block)) < count;)
            work(begin, std::min(begin + block, count));
    };
    Workers workers(threads);
    workers.run([&](int worker) {
        for (int helper = 1; helper < threads; ++helper)
            workers.give(take_blocks);
        take_blocks(worker);
    });
}

// One step's reading of the old table. With `distance` > 0 that holds running sums at this distance; with 0, a cell
// has at most one source, or else the variable is in no row.
class Gather {
public:
    Gather(const std::vector<Axis>& axes, Word size) : values_{0, size} {
        Index stride = 1;
        bool several = true;
        for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
            shift_ += axis->step * stride;
            several &= std::abs(axis->step) < axis->before.length();
            if (axis->after.length() > 1)
                moving_.push_back({*axis, stride});
            else
                meet({*axis, stride}, axis->after.low, origin_, values_);
            stride *= axis->before.length();
            cells *= axis->after.length();
        }
        if (moving_.empty())
            moving_.push_back({{}, 0});
        distance = several ? std::abs(Word(shift_)) : 0;
    }

    // Writes the new cells from `begin` to `end`. LIMBS is the old entries' length, or 0 for any.
    template <int LIMBS>
    void run(const Limb* old, int old_limbs, Limb* next, int limbs, Index begin, Index end) const {
        const Strided inner = moving_[0];
        std::vector<Word> sums;
        Index rest = begin;
        for (const Strided& axis : moving_) {
            sums.push_back(axis.after.low + rest % axis.after.length());
            rest /= axis.after.length();
        }
        std::fill(next + begin * limbs, next + end * limbs, 0);
        for (Index cell = begin; cell < end; next_line(sums)) {
            Index line = origin_;
            Span line_values = values_;
            for (std::size_t k = 1; k < moving_.size(); ++k)
                meet(moving_[k], sums[k], line, line_values);
            const Index length = std::min<Index>(end - cell, inner.after.high - sums[0] + 1);
            for (Index i = 0; i < length && !line_values.empty(); ++i) {
                Index source = line;
                Span values = line_values;
                meet(inner, sums[0] + i, source, values);
                if (!values.empty())
                    read<LIMBS>(old, old_limbs, source, values, next + (cell + i) * limbs);
            }
            cell += length;
        }
        Watch::spend((end - begin) * (limbs + 1));
    }

    Index cells = 1;
    Index distance;

private:
    struct Strided : Axis {
        Index stride;  // in the old table
    };

    // Moves `source` to the new partial sum, and keeps the values of the variable that lead there from the old table.
    static void meet(const Strided& axis, Word sum, Index& source, Span& values) {
        source += (sum - axis.before.low) * axis.stride;
        const Span added{sum - axis.before.high, sum - axis.before.low};
        if (axis.step == 0 || values.empty())
            return;
        const Word first = axis.step * values.low;
        const Word last = axis.step * values.high;
        if (std::min(first, last) < added.low || std::max(first, last) > added.high)
            values = values & added.divided(axis.step);
    }

    void next_line(std::vector<Word>& sums) const {
        sums[0] = moving_[0].after.low;
        for (std::size_t k = 1; k < moving_.size() && ++sums[k] > moving_[k].after.high; ++k)
            sums[k] = moving_[k].after.low;
    }

    template <int LIMBS>
    void read(const Limb* old, int any_limbs, Index source, Span values, Limb* sum) const {
        const int limbs = LIMBS ? LIMBS : any_limbs;
        const Index one_end = source - shift_ * values.low;
        const Index other_end = source - shift_ * values.high;
        const Index first = std::min(one_end, other_end);
        const Limb* upto = old + std::max(one_end, other_end) * limbs;
        if (distance == 0 || first < distance) {
            for (int k = 0; k < limbs; ++k)
                sum[k] = upto[k];
            return;
        }
        const Limb* before = old + (first - distance) * limbs;
        if constexpr (LIMBS == 0) {
            mpn_sub_n(sum, upto, before, limbs);
        } else {
            sum[0] = upto[0] - before[0];
            if (LIMBS == 2)
                sum[1] = upto[1] - before[1] - (upto[0] < before[0]);
        }
    }

    std::vector<Strided> moving_;  // the new table's axes, innermost first
    Span values_;
    Index origin_ = 0;
    Index shift_ = 0;  // how far one unit of the variable moves in the old table
};

}  // namespace

SumTable::SumTable(std::size_t most_words, int threads)
    : entries_(new Limb[most_words]), spare_(new Limb[most_words]), threads_(threads) {
    entries_[0] = 1;
}

// entry[i] += entry[i - distance]. No entry overflows, so a run of entries is added as one long number.
void SumTable::accumulate(std::size_t distance) {
    const Index words = cells_ * limbs_;
    const Index gap = distance * limbs_;
    Limb* const entries = entries_.get();
    if (limbs_ == 1 && gap < STRIP_WORDS) {
        for (Index begin = gap; begin < words; begin += BLOCK_WORDS) {
            for (Index i = begin; i < std::min(begin + BLOCK_WORDS, words); ++i)
                entries[i] += entries[i - gap];
            Watch::spend(BLOCK_WORDS);
        }
        return;
    }
    const Index strip = std::clamp<Index>(gap / threads_, STRIP_WORDS, BLOCK_WORDS) / limbs_ + 1;
    in_blocks(distance, strip, threads_, [&](Index begin, Index end) {
        for (Index at = begin * limbs_ + gap; at < words; at += gap) {
            const Index length = std::min((end - begin) * limbs_, words - at);
            mpn_add_n(entries + at, entries + at, entries + at - gap, length);
            Watch::spend(length);
        }
    });
}

void SumTable::advance(const std::vector<Axis>& axes, Word size, int limbs) {
    assert(limbs >= limbs_);
    const Gather gather(axes, size);
    const bool in_no_row = std::ranges::none_of(axes, &Axis::step);
    if (gather.distance)
        accumulate(gather.distance);
    const auto run = one_limb.when(limbs_ == 1)    ? &Gather::run<1>
                     : two_limbs.when(limbs_ == 2) ? &Gather::run<2>
                                                   : &Gather::run<0>;
    in_blocks(gather.cells, BLOCK_WORDS / limbs + 1, threads_, [&](Index begin, Index end) {
        (gather.*run)(entries_.get(), limbs_, spare_.get(), limbs, begin, end);
        Limb* const block = spare_.get() + begin * limbs;
        if (in_no_row)
            mpn_mul_1(block, block, (end - begin) * limbs, size + 1);
    });
    std::swap(entries_, spare_);
    cells_ = gather.cells;
    limbs_ = limbs;
}

Int SumTable::only_entry() const {
    assert(cells_ == 1);
    const Int half_limb = Word(1) << 32;
    Int total;
    for (int k = limbs_; k-- > 0;)
        total = (total * half_limb + Word(entries_[k] >> 32)) * half_limb + Word(entries_[k] & 0xffffffff);
    return total;
}

}  // namespace barvinok
