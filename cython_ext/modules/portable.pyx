"""The kernels, compiled for any processor."""
include "jobs.pxi"
