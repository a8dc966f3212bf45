# Python functions as decoders.

ctypedef int (*Function)(void*, const float*, size_t, uint64_t*, int32_t*) except -1 nogil

cdef extern from "callback/callback.hpp" namespace "gaut" nogil:
    cppclass Callback(Decoder):
        Callback(Function, void*, int, int) except +


cdef int call_back(void* context, const float* llr, size_t count, uint64_t* words,
                   int32_t* iterations) except -1 nogil:
    with gil:
        call(<object>context, llr, count, words, iterations)
    return 0


cdef call(context, const float* llr, size_t count, uint64_t* words, int32_t* iterations):
    function, length, word_bits = context
    cdef size_t n = length, limbs = limbs_for(word_bits)
    packed, used = function(np.array(<float[:count, :n]><float*>llr))
    require(packed.shape == (count, limbs), "the words have the wrong shape")
    require(word_bits % 64 == 0 or not (packed[:, limbs - 1] >> np.uint64(word_bits % 64)).any(),
            "a word is too long")
    np.asarray(<uint64_t[:count, :limbs]>words)[:] = packed
    np.asarray(<int32_t[:count]>iterations)[:] = used


def callback_engine(function, int length, int word_bits):
    """Compile ``function(frames) -> packed words, iterations``, as a path for ``ensemble_engine``."""
    require(length > 0 and word_bits > 0, "a code needs a position")
    cdef Engine engine = Engine()
    engine.parts = function, length, word_bits
    engine.decoder = new Callback(call_back, <void*>engine.parts, length, word_bits)
    return engine
