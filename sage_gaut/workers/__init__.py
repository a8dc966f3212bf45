"""
Where frames are decoded: on threads, on a Dask cluster or on any executor. Nothing here imports Sage.

- ``pool`` is what the layers above use. It starts work, and returns what has finished.
- ``backends`` and ``cluster`` give threads, other executors and Dask one interface for the pool.
- ``calls`` wraps a function for an executor, so that it can be stopped while it runs.
- ``plan_transfer`` sends each plan to each worker only once.
- ``task_sizes`` chooses how many frames a task gets.
- ``jobs``, ``frames`` and ``failures`` hold what a worker runs: for ``simulate``, for ``failed_frames`` and
  ``compare``, and for the searches.
"""
