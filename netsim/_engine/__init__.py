"""Hosts node programs and moves their messages. docs/architecture.md has the map.

Three words name a node. Its *label* is the graph's name for it, which users see. Its *id* is
what programs call it. Its *index* is its place, from 0 to n - 1, in the engine's lists.
"""
