"""Speed, memory and plan quality, measured on whole processes. `python -m benchmarks --help` lists the suites."""
