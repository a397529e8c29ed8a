"""Feed networks: circuits on an antenna's ports, so that changing one needs no new solve."""

from fdtdgnss.circuits.circuit import Circuit, Drive
from fdtdgnss.circuits.network import FeedNetwork

__all__ = ["Circuit", "Drive", "FeedNetwork"]
