// An ensemble decodes each frame on several paths, and chooses among their words.
//
// A path is any decoder, with an optional Transform in front of it. A Judge compares the words of the paths.
// Only these two classes depend on the field: binary.hpp has those for GF(2), and fields/ has the others.
#pragma once

#include "core/frames.hpp"

namespace gaut {

// The way from the channel to a path's decoder, and back.
class Transform {
public:
    static constexpr int kSpare = 64;  // floats that `apply` may write past the end of its frames

    virtual ~Transform() = default;

    // Writes the chosen frames to `inputs`, one after the other, as the decoder takes them.
    virtual void apply(const Frames& frames, const std::vector<uint32_t>& chosen, float* inputs) const = 0;

    // Returns the decoder's word as one of the code, which it may put in `buffer`.
    virtual const Limb* back(const Limb* word, Limb* buffer) const = 0;

    // Writes a soft output of the decoder as LLRs of the code's n bits, and up to kSpare floats past them.
    virtual void soft_back(const Frames&, int /* n */, float*) const {
        throw std::invalid_argument("only binary paths hand on a soft output");
    }
};

// Knows the code, and which words the channel favours.
class Judge {
public:
    virtual ~Judge() = default;

    virtual int length() const = 0;  // of a frame, in floats
    virtual int word_bits() const = 0;
    virtual bool is_code_word(const Limb* word) const = 0;
    virtual bool is_likelier(const float* frame, const Limb* word, const Limb* other) const = 0;
    virtual void add(const Limb* word, const Limb* other, Limb* sum) const = 0;

    // Sets settled[i] for those of the chosen frames i whose word is provably the likeliest of the code.
    // The answer for a frame must not depend on the other frames. `paths_left` is what a proof would save.
    virtual void prove(const Frames& frames, const std::vector<uint32_t>& chosen, const Limb* words,
                       size_t paths_left, uint8_t* settled, Watch& watch) const = 0;
};

// What a path needs if its map is an endomorphism. The way back then gives only one preimage of a word.
struct Preimages {
    const Judge* image;  // knows the decoder's words that have a preimage; null if the map is invertible
    const Limb* kernel;  // the code words that the map takes to 0, with the zero word first
    size_t count;        // of those
};

struct Path {
    const Transform* transform;  // null for the identity
    const Decoder* decoder;
    bool trusted;  // whether the decoder converges on code words, and on nothing else
    Preimages preimages;
};

// A frame ends once `after` paths have each reached a code word `within` so many iterations.
struct Stopping {
    size_t after;
    int32_t within;
    bool on_proof;  // it also ends once its word is provably the likeliest
};

// The ensemble owns neither its judge nor the parts of its paths.
Decoder* new_ensemble(const Judge& judge, const std::vector<Path>& paths, const Stopping& stopping);

// Two binary decoders in series; see series.cpp. The paths of the second are numbered from `first_paths` on.
Decoder* new_series(const Judge& judge, const Decoder& first, const Decoder& second, Soft soft, int first_paths);

}  // namespace gaut
