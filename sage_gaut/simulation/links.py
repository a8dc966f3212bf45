"""The path under which earlier releases had these names."""

from sage_gaut.channels.links import link_plan, sent_positions

__all__ = ["link_plan", "sent_positions"]
