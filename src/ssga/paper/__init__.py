"""The paper's table, figures and claims, recomputed."""

from ssga.paper._reproduce import PARTS, Reproduction, reproduce

__all__ = ["PARTS", "Reproduction", "reproduce"]
