#include "images/listing.hpp"

#include <map>

namespace barvinok {
namespace {

constexpr int KEY_BITS = 60;  // so that keys, and their differences, are small Ints
Shortcut long_keys("listed images: refused, keys pass a word", "another route takes the image");

// The number congruent to `number` modulo 2^(KEY_BITS + 1) that is nearest to 0. A difference of keys stays itself.
Word centred(const Int& number) {
    const Int half = Word(1) << KEY_BITS;
    return (floor_mod(number + half, half + half) - half).word();
}

}  // namespace

std::optional<Listing> Listing::of(const std::vector<Polyhedron>& pieces, std::size_t visible) {
    Listing result;
    for (const Polyhedron& polyhedron : pieces) {
        std::optional<Walkable> piece = Walkable::of(polyhedron, visible);
        if (!piece)
            return std::nullopt;
        if (!piece->empty())
            result.pieces_.push_back(std::move(*piece));
    }
    Int volume = 1;
    for (std::size_t j = 0; j < visible && !result.pieces_.empty(); ++j) {
        Int lowest = result.pieces_[0].lowest()[j];
        Int highest = lowest;
        for (const Walkable& piece : result.pieces_) {
            lowest = std::min(lowest, piece.lowest()[j]);
            highest = std::max(highest, piece.highest()[j]);
        }
        volume *= highest - lowest + 1;
        if (long_keys.when(volume.bit_length() > KEY_BITS))
            return std::nullopt;
        result.lengths_.push_back((highest - lowest + 1).word());
        result.lowest_.push_back(std::move(lowest));
    }
    result.volume_ = volume.word();
    return result;
}

double Listing::work() const {
    double total = 0;
    for (const Walkable& piece : pieces_)
        total += piece.work();
    return total;
}

Int Listing::preimages(int threads) const {
    Int total;
    for (const Walkable& piece : pieces_)
        total += piece.count(threads);
    return total;
}

void Listing::add_keys(const Walkable& piece, KeySet& keys, int threads) const {
    Row form(2);
    for (std::size_t j = 0; j < lengths_.size(); ++j) {
        form = combined(lengths_[j], form, 1, piece.forms()[j]);
        form[0] -= lowest_[j];
    }
    // Terms may be huge where the key is not, so the sums wrap around.
    std::vector<KeySet::Key> wrapped;
    for (const Int& entry : form)
        wrapped.push_back(centred(entry));
    const Word step = wrapped.back();
    piece.each_run(threads, [&](int, const Word* point, Word low, Word high) {
        KeySet::Key key = wrapped.back() * low;
        for (std::size_t j = 0; j + 1 < wrapped.size(); ++j)
            key += wrapped[j] * point[j];
        keys.insert(key % (KeySet::Key(1) << KEY_BITS), step, step ? high - low + 1 : 1);
    });
}

std::optional<Listing::Tally> Listing::tally(double preimages, std::size_t leading, std::size_t most,
                                             int threads) const {
    KeySet keys(volume_, preimages);
    for (const Walkable& piece : pieces_)
        add_keys(piece, keys, threads);
    const Word points = keys.size();
    if (points == 0)
        return Tally();
    if (leading == 0)
        return Tally{{Row(), points}};
    Word block = 1;  // the keys that share their leading coordinates
    for (std::size_t j = leading; j < lengths_.size(); ++j)
        block *= lengths_[j];
    std::map<Word, Word> counts;
    auto latest = counts.end();
    keys.each([&](Word key) {
        if (counts.size() > most)
            return;
        if (latest == counts.end() || latest->first != key / block)
            latest = counts.try_emplace(key / block).first;
        ++latest->second;
    });
    if (counts.size() > most)
        return std::nullopt;
    Tally result;
    for (auto [position, count] : counts) {
        Row point(leading);
        Word rest = position;
        for (std::size_t j = leading; j-- > 0; rest /= lengths_[j])
            point[j] = lowest_[j] + rest % lengths_[j];
        result.emplace_back(std::move(point), count);
    }
    return result;
}

}  // namespace barvinok
