"""
From what users pass to a decoder to the frames that the kernels take.

``reader`` takes every input through the same steps, in this order:

1. ``entries`` makes it an array of real numbers. Elements of a field are hard decisions.
2. The reader checks its shape, which tells a whole word from one of only the positions sent.
3. ``mistakes`` warns of numbers that look like something else, such as bits.
4. ``scale`` brings them into the range of float32.
5. The reader fills in the punctured positions, and adds up the repeated ones.

``posteriors`` converts between log-likelihood ratios (LLRs) and log-probabilities.
"""
