"""Runs one node alone, fed from a trace. The only part of tracing that knows the engine."""
