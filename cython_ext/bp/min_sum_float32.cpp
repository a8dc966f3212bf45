#include "bp/lanes.hpp"
#include "bp/min_sum.hpp"

namespace gaut {

void run_min_sum_float32(const BpJob& job) { run_schedule<MinSum<Float32>>(job); }

}  // namespace gaut
