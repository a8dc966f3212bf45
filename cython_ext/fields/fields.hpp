// Decoding over GF(q). A frame has q log-likelihoods a symbol, and a word has 8 bits a symbol.
// The field must outlive all that is made with it.
#pragma once

#include "ensemble/ensemble.hpp"
#include "fields/field.hpp"

namespace gaut {

struct FieldBpOptions {
    int iterations;
    bool layered;
    bool early_stop;
    std::vector<float> memory;     // for each variable, or empty
    std::vector<Symbol> syndrome;  // for each check
};

// Sum-product. Decoders of one `checks`, which must outlive them, can share lanes.
Decoder* new_field_bp(const Field& field, const FieldRows& checks, const FieldBpOptions& options);

// Symbol j gets the distribution of row j of `matrix` times the word, to the power gains[j]. An empty row
// gives the uniform one.
Transform* new_field_transform(const Field& field, const FieldRows& matrix, const std::vector<float>& gains,
                               const FieldRows& way_back);

Judge* new_field_judge(const Field& field, const FieldRows& checks);

// OSD on symbols. `of_bits`, if there is one, decodes the binary image, and gets the frames whose bits are
// independent.
Decoder* new_field_osd(const Field& field, const FieldRows& checks, int order, bool prune, const Decoder* of_bits);

}  // namespace gaut
