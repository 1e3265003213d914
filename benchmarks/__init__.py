"""Speed and memory, as ratios within one run. docs/measurements.md has the figures."""
