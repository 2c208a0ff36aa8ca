// The image of a union of polytopes under the projection on their first coordinates, by listing every preimage and
// dropping repeats. A point's key is its row-major position in the image's bounding box. That is an affine form of
// the preimage, so a run of preimages gives an arithmetic progression of keys.
#pragma once
#include "images/key_set.hpp"
#include "images/walkable.hpp"

namespace barvinok {

class Listing {
public:
    using Tally = std::vector<std::pair<Row, Word>>;

    // Nothing if a piece is unbounded, or too large for words. The atoms count among the `visible` coordinates.
    static std::optional<Listing> of(const std::vector<Polyhedron>& pieces, std::size_t visible);

    double work() const;  // to count or to walk the preimages' runs, in row evaluations
    Int preimages(int threads) const;
    bool dense(double preimages) const { return KeySet::dense(volume_, preimages); }
    double bytes(double preimages) const { return KeySet::bytes(volume_, preimages); }

    // The values of the first `leading` coordinates, in order, each with the number of image points that start so.
    // Nothing if there are more than `most`. Precondition: `preimages` is what preimages() gives.
    std::optional<Tally> tally(double preimages, std::size_t leading, std::size_t most, int threads) const;

private:
    void add_keys(const Walkable& piece, KeySet& keys, int threads) const;

    std::vector<Walkable> pieces_;
    Row lowest_;
    std::vector<Word> lengths_;
    Word volume_ = 1;
};

}  // namespace barvinok
