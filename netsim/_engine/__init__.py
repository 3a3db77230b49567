"""Hosts node programs and moves their messages. docs/architecture.md has the map.

Three words name a node. Its *label* is the graph's name for it, which users see. Its *id* is
what programs call it; with ports, read "port" wherever a neighbour's id is meant. Its *index* is
its place in the engine's lists, from 0 to n - 1 in order of id.
"""
