"""Benchmarks, combinatorial problems, users' functions, and file readers."""
