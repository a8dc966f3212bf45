from sage_gaut._kernels.stubs.bp import *  # noqa: F403
from sage_gaut._kernels.stubs.callback import *  # noqa: F403
from sage_gaut._kernels.stubs.chain import *  # noqa: F403
from sage_gaut._kernels.stubs.core import *  # noqa: F403
from sage_gaut._kernels.stubs.ensemble import *  # noqa: F403
from sage_gaut._kernels.stubs.fields import *  # noqa: F403
from sage_gaut._kernels.stubs.osd import *  # noqa: F403
from sage_gaut._kernels.stubs.words import *  # noqa: F403
