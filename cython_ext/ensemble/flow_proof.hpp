// A proof, for sparse graphs of any length, that a code word is the maximum-likelihood one.
//
// The margin of a position is its |LLR|, negated where the word departs from the hard decision. The word is the
// likeliest if the margins over the ones of every code word add up to at least 0. A code word that holds one
// variable of a check holds a second. So adding an amount to one variable of a check, and taking that amount from
// each of the others, raises no such sum. If transfers like these leave no margin negative, the word is the
// likeliest. They are a solution to the dual problem of decoding by linear programming.
#pragma once

#include "bp/graph.hpp"
#include "core/frames.hpp"

namespace gaut {

// Sets settled[i] for those of the chosen frames on which it finds the transfers.
void prove_by_flow(const Graph& graph, const Frames& frames, const std::vector<uint32_t>& chosen, const Limb* words,
                   uint8_t* settled, Watch& watch);

}  // namespace gaut
