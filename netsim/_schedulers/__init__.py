"""The models of time. Each is a scheduler, which decides who runs next, and its links."""
