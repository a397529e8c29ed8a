"""Feed networks: circuits on an antenna's ports, so that changing one needs no new solve."""

from fdtdgnss.feeds.circuit import Circuit, Drive
from fdtdgnss.feeds.network import FeedNetwork

__all__ = ["Circuit", "Drive", "FeedNetwork"]
