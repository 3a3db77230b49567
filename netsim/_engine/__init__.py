"""Hosts node programs and moves their messages."""
