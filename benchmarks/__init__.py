"""Speed and memory against the targets, with the peers in the same run: python -m benchmarks"""
