# Python functions as decoders.
#
# The kernel calls `call_back` without the GIL. That takes the GIL, hands the function a copy of the frames,
# and copies what it returns into the kernel's buffers.

ctypedef int (*Function)(void*, const float*, size_t, uint64_t*, uint8_t*, int32_t*) except -1 nogil

cdef extern from "callback/callback.hpp" namespace "gaut" nogil:
    cppclass Callback(Decoder):
        Callback(Function, void*, const NativeJudge&) except +


cdef int call_back(void* context, const float* llr, size_t count, uint64_t* words, uint8_t* converged,
                   int32_t* iterations) except -1 nogil:
    with gil:
        call_function(<object>context, llr, count, words, converged, iterations)
    return 0


cdef call_function(context, const float* llr, size_t count, uint64_t* words, uint8_t* converged,
                   int32_t* iterations):
    cdef Judge judge
    function, judge = context
    cdef size_t n = judge.native.length()
    cdef int word_bits = judge.native.word_bits()
    cdef size_t limbs = limbs_for(word_bits)
    frames = np.array(<float[:count, :n]><float*>llr)
    packed, verdicts, used_iterations = function(frames)
    require(packed.shape == (count, limbs), "the words have the wrong shape")
    require(not has_bits_past(packed, word_bits), "a word is too long")
    np.asarray(<uint64_t[:count, :limbs]>words)[:] = packed
    np.asarray(<uint8_t[:count]>converged)[:] = verdicts
    np.asarray(<int32_t[:count]>iterations)[:] = used_iterations


def callback_engine(function, Judge judge not None):
    """Compile ``function(frames) -> packed words, verdicts, iterations``, for the code of this judge."""
    require(judge.native != NULL, "a function needs a judge")
    cdef Engine engine = Engine()
    engine.parts = function, judge
    engine.decoder = new Callback(call_back, <void*>engine.parts, dereference(judge.native))
    return engine
