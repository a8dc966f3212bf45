// A proof, for sparse graphs of any length, that a code word is the maximum-likelihood one.
//
// Let r_j be |LLR|, negated where the word departs from the hard decision. The word is ML if the sum of r
// over every code word is at least 0. A code word that holds one variable of a check holds a second. So
// adding an amount to one variable of a check, and taking it from each of the others, raises no such sum.
// If transfers like these leave no r negative, the word is ML: they solve the dual of LP decoding.
#pragma once

#include "bp/graph.hpp"
#include "core/frames.hpp"

namespace gaut {

// Sets settled[i] for those of the chosen frames on which it finds the transfers.
void prove_by_flow(const Graph& graph, const Frames& frames, const std::vector<uint32_t>& chosen, const Limb* words,
                   uint8_t* settled, Watch& watch);

}  // namespace gaut
