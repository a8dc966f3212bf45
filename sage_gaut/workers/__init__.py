"""Where frames are decoded: on threads, on a Dask cluster or on any executor. Nothing here imports Sage."""
