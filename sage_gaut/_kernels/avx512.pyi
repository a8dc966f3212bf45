from sage_gaut._kernels.portable import *  # noqa: F403
