#include "bp/lanes.hpp"
#include "bp/min_sum.hpp"

namespace gaut {

void run_min_sum_int16(const BpJob& job) { run_schedule<MinSum<Int16>>(job); }

}  // namespace gaut
