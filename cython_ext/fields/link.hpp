// The Monte Carlo chain over GF(q).
#pragma once

#include "chain/link.hpp"
#include "fields/field.hpp"

namespace gaut {

// Row j of `encoder` gives symbol j from the message. The link's bit errors are those of bits in
// characteristic 2, and otherwise those of symbols.
Link* new_field_link(const Field& field, const FieldRows& encoder, Positions positions, const FieldRows* message_of);

}  // namespace gaut
