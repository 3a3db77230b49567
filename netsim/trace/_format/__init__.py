"""What a trace holds, and how it is spelled. docs/trace-format.md is the specification."""
