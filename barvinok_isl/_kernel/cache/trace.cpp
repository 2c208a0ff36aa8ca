#include "trace.hpp"

#include <array>
#include <cassert>
#include <optional>
#include <unordered_map>

namespace cache {
namespace {

// One word for each line, 0 at first. Words come in pages, so that a sparse array costs little, and never move.
class LineTable {
public:
    std::uint32_t& operator[](Line line) {
        const Line key{line.array, line.number >> page_bits};
        Recent& recent = recent_[Hash()(key) % recent_.size()];
        if (!recent.page || recent.key != key)
            recent = {key, &pages_[key]};
        return (*recent.page)[line.number & ((1 << page_bits) - 1)];
    }

private:
    static constexpr int page_bits = 5;                // Larger pages waste memory on walks down long columns.
    static constexpr std::size_t recent_pages = 2048;  // Enough for a column of common length; 48 KiB.
    using Page = std::array<std::uint32_t, 1 << page_bits>;
    struct Hash {
        std::size_t operator()(Line line) const {
            constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
            return (std::uint64_t(line.number) + (std::uint64_t(line.array) << 24)) * golden_ratio >> 32;
        }
    };
    struct Recent {
        Line key;
        Page* page = nullptr;
    };
    std::unordered_map<Line, Page, Hash> pages_;
    std::vector<Recent> recent_{recent_pages};
};

// The lines in the order of their last use, in a ring. Each knows how many capacities its depth reaches, and the last
// line within each capacity is marked, so an access moves one mark for each capacity that it misses.
class Stack {
public:
    explicit Stack(const Row& capacities) : capacities_(capacities), last_within_(capacities.size()) {}

    // The number of capacities missed, or one more than there are if the line is new.
    std::size_t touch(Line line) {
        std::uint32_t& word = table_[line];
        const std::size_t all = capacities_.size();
        const std::size_t missed = word == never_seen ? all + 1 : word == head ? all : entries_[word].reached;
        if (missed >= all)
            word = vacant_entry(word);
        move_to_front(word, std::min(missed, all));
        return missed;
    }

private:
    // A line's word is its entry, or one of these. The word of an evicted line is `head`.
    static constexpr std::uint32_t never_seen = 0;
    static constexpr std::uint32_t head = 1;
    struct Entry {
        std::uint32_t newer = head;
        std::uint32_t older = head;
        std::uint32_t reached = 0;
        std::uint32_t* word = nullptr;
    };

    // An entry at the old end of the ring: a new one, or that of the line evicted.
    std::uint32_t vacant_entry(std::uint32_t& word) {
        const Int held = Int(entries_.size()) - 2;
        if (held == capacities_.back()) {
            *entries_[entries_[head].newer].word = head;
        } else {
            if (entries_.size() == std::numeric_limits<std::uint32_t>::max())
                throw std::bad_alloc();
            const auto entry = std::uint32_t(entries_.size());
            entries_.push_back({entries_[head].newer, head, std::uint32_t(full_), nullptr});
            entries_[entries_[head].newer].older = entry;
            entries_[head].newer = entry;
            if (held + 1 == capacities_[full_])
                last_within_[full_++] = entry;
        }
        entries_[entries_[head].newer].word = &word;
        return entries_[head].newer;
    }

    void move_to_front(std::uint32_t moved, std::size_t missed) {
        Entry& entry = entries_[moved];
        if (entry.newer == head)
            return;
        missed = std::min<std::size_t>(missed, entry.reached);
        if (last_within_[missed] == moved)
            last_within_[missed] = entry.newer;
        entries_[entry.newer].older = entry.older;
        entries_[entry.older].newer = entry.newer;
        entry = {head, entries_[head].older, 0, entry.word};
        entries_[entry.older].newer = moved;
        entries_[head].older = moved;
        for (std::size_t level = 0; level < missed; level++) {
            Entry& pushed_out = entries_[last_within_[level]];
            pushed_out.reached++;
            last_within_[level] = pushed_out.newer;
        }
    }

    const Row& capacities_;
    std::vector<std::uint32_t> last_within_;  // For the first `full_` capacities.
    std::size_t full_ = 0;
    std::vector<Entry> entries_{2};
    LineTable table_;
};

}  // namespace

std::vector<Row> Trace::simulate(const Row& capacities, const Stop& stop) const {
    assert(!capacities.empty() && capacities[0] > 0 && std::is_sorted(capacities.begin(), capacities.end()));
    std::vector<Row> counts(references, Row(capacities.size() + 2));
    Stack stack(capacities);
    Walk(root, sites, stop).forwards([&](const Site& site, Line line) {
        counts[site.reference][stack.touch(line)]++;
        return true;
    });
    return counts;
}

Trace::LookBack Trace::look_back(const std::vector<int>& path, const Row& counters, Int cap, Int most_steps,
                                 const Stop& stop) const {
    assert(path.size() == counters.size() + 1);
    LookBack found{cap, true, 0};
    std::optional<Line> wanted;
    LineTable seen;
    Int distinct = 0;
    Walk(root, sites, stop).backwards(path, counters, [&](const Site&, Line line) {
        if (!wanted) {
            wanted = line;
            return true;
        }
        if (line == *wanted || found.steps == most_steps) {
            found = {distinct, line == *wanted, found.steps};
            return false;
        }
        found.steps++;
        distinct += std::exchange(seen[line], 1) == 0;
        return distinct < cap;
    });
    return found;
}

}  // namespace cache
