"""Compiled building blocks: the compiler's settings, the thread pool and the rules that step through time."""
