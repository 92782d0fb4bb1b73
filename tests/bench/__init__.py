"""The benchmark, which compares each workload with a minimal baseline."""
