"""
The search for the ensemble that fails least, among all kinds of path.

The search adds one path at a time. To choose the next path, it collects frames that the ensemble still
decodes wrongly, tries many candidates on them, and takes the candidate that corrects most of them.

- ``search`` has ``design_ensemble``, which checks the arguments and connects the other parts.
- ``families`` names the ways in which paths may differ.
- ``graph`` and ``candidate`` describe a candidate, in NumPy and SciPy only, which is quick.
- ``graph_sampler`` and ``candidate_sampler`` draw candidates at random, with ``factoring_sampler``.
- ``allowance`` keeps their dear work to a part of the time limit.
- ``goal`` says what counts as a failure, with or without a fallback.
- ``uncorrected`` collects the frames, and runs candidates on them.
- ``tuning`` improves the numbers of one candidate.
- ``greedy`` decides which candidates to try, and which to keep.
"""
