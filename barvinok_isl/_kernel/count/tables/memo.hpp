// A hash table of counts that threads read without a lock. Entries never change, and an outgrown table stays until
// the end, so a reader can at worst miss a recent entry and compute it again.
#pragma once
#include <array>
#include <atomic>
#include <memory>
#include <mutex>

#include "arithmetic/rows.hpp"
#include "runtime/watch.hpp"

namespace barvinok {

class Memo {
public:
    // The first word is never 0, which marks a free slot.
    using Key = std::array<std::uint64_t, 3>;

    const Int* find(const Key& key) const {
        const Slots* slots = current_.load(std::memory_order_acquire);
        if (!slots)
            return nullptr;
        const auto [slot, found] = probe(*slots, key);
        return found ? &(*slots)[slot].count : nullptr;
    }

    // Takes what it needs from `bytes_left`. Once that is spent, nothing more is remembered.
    void remember(const Key& key, const Int& count, std::atomic<Word>& bytes_left) {
        std::lock_guard lock(writing_);
        const bool crowded = tables_.empty() || 3 * used_ >= 2 * tables_.back()->size();
        if (crowded && !grow(bytes_left))
            return;
        if (!count.small() && !take(bytes_left, heap_bytes(count)))
            return;
        used_ += put(*tables_.back(), key, count);
    }

private:
    struct Slot {
        std::atomic<std::uint64_t> first = 0;  // written last
        std::uint64_t second;
        std::uint64_t third;
        Int count;
    };
    using Slots = std::vector<Slot>;
    static constexpr std::size_t FIRST_SLOTS = 32;
    static constexpr std::size_t GROWTH = 4;  // so that the outgrown tables add only a third

    // GMP's header and limbs with their allocators' overhead, twice, since outgrown tables hold copies.
    static Word heap_bytes(const Int& count) { return 2 * (64 + count.bit_length() / 8); }

    static bool take(std::atomic<Word>& bytes_left, Word bytes) {
        if (bytes_left.fetch_sub(bytes, std::memory_order_relaxed) >= bytes)
            return true;
        bytes_left.fetch_add(bytes, std::memory_order_relaxed);
        return false;
    }

    // The slot that has the key, or else the free one where it belongs.
    static std::pair<std::size_t, bool> probe(const Slots& slots, const Key& key) {
        const std::uint64_t hash = scramble(key[0] + key[1] * 0x9e3779b97f4a7c15 + key[2] * 0xbf58476d1ce4e5b9);
        const std::size_t mask = slots.size() - 1;
        for (std::size_t i = hash & mask;; i = (i + 1) & mask) {
            const std::uint64_t first = slots[i].first.load(std::memory_order_acquire);
            if (!first)
                return {i, false};
            if (first == key[0] && slots[i].second == key[1] && slots[i].third == key[2])
                return {i, true};
        }
    }

    static bool put(Slots& slots, const Key& key, const Int& count) {
        const auto [i, found] = probe(slots, key);
        if (found)
            return false;
        slots[i].second = key[1];
        slots[i].third = key[2];
        slots[i].count = count;
        slots[i].first.store(key[0], std::memory_order_release);
        return true;
    }

    bool grow(std::atomic<Word>& bytes_left) {
        const std::size_t size = tables_.empty() ? FIRST_SLOTS : GROWTH * tables_.back()->size();
        if (!take(bytes_left, size * sizeof(Slot)))
            return false;
        auto larger = std::make_unique<Slots>(size);
        if (!tables_.empty())
            for (const Slot& slot : *tables_.back())
                if (slot.first)
                    put(*larger, {slot.first, slot.second, slot.third}, slot.count);
        tables_.push_back(std::move(larger));
        current_.store(tables_.back().get(), std::memory_order_release);
        return true;
    }

    std::atomic<const Slots*> current_ = nullptr;
    alignas(64) std::mutex writing_;  // away from the cache line that readers share
    std::vector<std::unique_ptr<Slots>> tables_;
    std::size_t used_ = 0;
};

}  // namespace barvinok
