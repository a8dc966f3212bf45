"""
Running a simulation.

- ``run`` has ``simulate``, which checks its arguments and starts the rest.
- ``simulated_decoders`` pairs each decoder with the way its code is sent.
- ``running_curves`` holds all points of one call, shows their progress and saves the ``checkpoint``.
- ``running_point`` hands the frames of one point to the workers, and adds up their counts.
- ``stopping_rule`` says when a point has enough frames, and ``sweep`` when a curve has enough points.
- ``failed_frames`` and ``compare`` look at single frames, which ``frame_search`` finds for them.

The modules ``channels``, ``curves``, ``plotting``, ``point`` and ``results`` only keep the paths by which
programs and pickles of earlier releases name things.
"""
