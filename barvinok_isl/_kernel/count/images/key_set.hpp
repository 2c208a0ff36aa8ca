// A set of keys below a bound that many threads fill at once: one bit for each possible key where they are dense,
// and a hash table with linear probing where they are not.
#pragma once
#include <atomic>
#include <bit>
#include <cstdlib>
#include <memory>
#include <new>

#include "arithmetic/rows.hpp"
#include "runtime/shortcut.hpp"
#include "runtime/watch.hpp"

namespace barvinok {

inline Shortcut keys_as_bits("listed images: one bit a point", "every key is below the volume of the image's box");

class KeySet {
public:
    using Key = std::uint64_t;

    static bool dense(double bound, double most_keys) { return bound <= BITS_PER_KEY * most_keys; }
    static double bytes(double bound, double most_keys) {
        return dense(bound, most_keys) ? bound / 8 + sizeof(Key) : sizeof(Key) * (SLOTS_PER_KEY * most_keys + 1);
    }

    // Precondition: at most `most_keys` different keys will come.
    KeySet(Key bound, double most_keys)
        : dense_(keys_as_bits.when(dense(bound, most_keys))),
          size_(bytes(bound, most_keys) / sizeof(Key)),
          words_(static_cast<Key*>(std::calloc(size_, sizeof(Key))), std::free) {
        if (!words_)
            throw std::bad_alloc();
    }

    // Inserts first, first + step, ..., `count` keys in all.
    void insert(Key first, Word step, Word count) {
        for (Word done = 0; done < count; done += BLOCK) {
            const Word length = std::min(BLOCK, count - done);
            const Key start = first + done * step;
            if (dense_ && std::abs(step) == 1) {
                set_bits(step > 0 ? start : start - (length - 1), length);
            } else {
                for (Word i = 0; i < length; ++i)
                    insert(start + i * step);
            }
            Watch::spend(length);
        }
    }

    Word size() const {
        Word total = 0;
        each_word([&](std::size_t, Key word) { total += dense_ ? std::popcount(word) : 1; });
        return total;
    }

    // In no particular order.
    template <class Action>
    void each(Action action) const {
        each_word([&](std::size_t position, Key word) {
            if (!dense_)
                return action(word - 1);
            for (; word; word &= word - 1)
                action(64 * position + std::countr_zero(word));
        });
    }

private:
    static constexpr double SLOTS_PER_KEY = 1.5;                // probes stay short while a third is free
    static constexpr double BITS_PER_KEY = 64 * SLOTS_PER_KEY;  // from here on the hash table is smaller
    static constexpr Word BLOCK = 4096;                         // keys or words between two looks at the clock

    void add_bits(std::size_t position, Key bits) {
        std::atomic_ref word(words_[position]);
        if (~word.load(std::memory_order_relaxed) & bits)
            word.fetch_or(bits, std::memory_order_relaxed);
    }

    void set_bits(Key first, Key count) {
        for (const Key end = first + count; first < end;) {
            const Key length = std::min(64 - first % 64, end - first);
            add_bits(first / 64, ~Key(0) >> (64 - length) << first % 64);
            first += length;
        }
    }

    // A slot holds its key plus 1, and 0 while it is free.
    void insert(Key key) {
        if (dense_)
            return add_bits(key / 64, Key(1) << key % 64);
        for (std::size_t i = Wide(scramble(key) >> 1) * size_ >> 63;; i = i + 1 == size_ ? 0 : i + 1) {
            Key found = 0;
            if (std::atomic_ref(words_[i]).compare_exchange_strong(found, key + 1) || found == key + 1)
                return;
        }
    }

    template <class Action>
    void each_word(Action action) const {
        for (std::size_t i = 0; i < size_; ++i) {
            if (words_[i])
                action(i, words_[i]);
            if (i % BLOCK == 0)
                Watch::spend(BLOCK);
        }
    }

    bool dense_;
    std::size_t size_;
    std::unique_ptr<Key[], void (*)(void*)> words_;
};

}  // namespace barvinok
