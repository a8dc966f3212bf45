"""The kernels, compiled with AVX2."""
include "jobs.pxi"
