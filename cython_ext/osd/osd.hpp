// Ordered statistics decoding: of a given order, and near ML.
#pragma once

#include "core/frames.hpp"

namespace gaut {

// `columns` holds the n columns of H.
Decoder* new_osd(const Limb* columns, int n, int limbs, int order, bool prune);

// Here H has `rank` rows, and a unit column for each.
Decoder* new_near_ml(const Limb* columns, int n, int limbs, int rank);

// Has `search` turn the hard decision of each frame into a code word. It is called as
// search(frame, llr, syndrome, word), with the number of the frame and its LLRs as Frames::read leaves them.
template <class Search>
void correct_each(const Frames& frames, const Decisions& out, Watch& watch, const LinearMap& syndrome_of,
                  bool skip_code_words, Search search) {
    std::vector<float> llr(padded(frames.n));
    std::vector<Limb> syndrome(syndrome_of.limbs());
    for (size_t i = 0; i < frames.count; ++i) {
        Limb* word = out.words + i * limbs_for(frames.n);
        frames.read(i, llr.data(), word);
        syndrome_of.apply(word, syndrome.data());
        const bool is_skipped = skip_code_words && is_zero(syndrome.data(), syndrome.size());
        if (!is_skipped) search(i, llr.data(), syndrome.data(), word);
        out.converged[i] = true;
        out.iterations[i] = 0;
        out.path[i] = 0;
        ++out.effort->paths;
        watch.spend(frames.n);
    }
}

}  // namespace gaut
