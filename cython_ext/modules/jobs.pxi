# What each build holds. The modules differ only in the flags that they are compiled with.
include "core/core.pxi"
include "core/engine.pxi"
include "bp/bp.pxi"
include "callback/callback.pxi"
include "ensemble/ensemble.pxi"
include "osd/osd.pxi"
include "chain/chain.pxi"
include "words/words.pxi"
