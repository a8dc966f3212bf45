"""
What the searches share to compare decoders by simulation.

``budget`` counts the time or the steps of a search. ``working_point`` chooses the channel and its level.
``comparison`` finds the best of several decoders. A search has noise of its own, which no simulation of a
user sees, so that a later measurement of the result is not biased.
"""
