"""The benchmark: each workload against the least that anyone could do with it."""
