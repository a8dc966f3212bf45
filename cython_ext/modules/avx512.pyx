"""The kernels, compiled with AVX-512."""
include "jobs.pxi"
