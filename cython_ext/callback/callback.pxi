# Python functions as decoders.
#
# The kernel calls `call_back` without the GIL. That takes the GIL, hands the function a copy of the frames,
# and copies what it returns into the kernel's buffers.

ctypedef int (*Function)(void*, const float*, size_t, uint64_t*, int32_t*) except -1 nogil

cdef extern from "callback/callback.hpp" namespace "gaut" nogil:
    cppclass Callback(Decoder):
        Callback(Function, void*, int, int) except +


cdef int call_back(void* context, const float* llr, size_t count, uint64_t* words,
                   int32_t* iterations) except -1 nogil:
    with gil:
        call_function(<object>context, llr, count, words, iterations)
    return 0


cdef call_function(context, const float* llr, size_t count, uint64_t* words, int32_t* iterations):
    function, length, word_bits = context
    cdef size_t n = length
    cdef size_t limbs = limbs_for(word_bits)
    frames = np.array(<float[:count, :n]><float*>llr)
    packed, used_iterations = function(frames)
    require(packed.shape == (count, limbs), "the words have the wrong shape")
    require(not has_bits_past(packed, word_bits), "a word is too long")
    np.asarray(<uint64_t[:count, :limbs]>words)[:] = packed
    np.asarray(<int32_t[:count]>iterations)[:] = used_iterations


def callback_engine(function, int length, int word_bits):
    """Compile ``function(frames) -> packed words, iterations``, as a path for ``ensemble_engine``."""
    require(length > 0 and word_bits > 0, "a code needs a position")
    cdef Engine engine = Engine()
    engine.parts = function, length, word_bits
    engine.decoder = new Callback(call_back, <void*>engine.parts, length, word_bits)
    return engine
