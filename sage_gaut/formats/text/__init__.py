"""
Matrices in text.

Reading has two steps. ``finding`` lists the matrices in a text. For that it uses ``market``, ``octave``,
``latex`` and ``json_objects``, or else ``sections`` and ``brackets`` for free text and source code.
``recognition`` then tells which format the lines of the chosen matrix have, and calls its reader: ``alist``,
``dense``, ``quasi_cyclic``, ``shift_tables`` or ``indices``.

``lines``, ``cells`` and ``header`` serve several of these.
"""
