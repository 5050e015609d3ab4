"""Times Code.decode on a batch in Python, beside a loop over the same number of words in C++."""
import sys
import time
from pathlib import Path

import lrpcsim
from compare import best_microseconds


def python_microseconds(threads: int, s: int, m: int, n: int, k: int, t: int, count: int) -> float:
    ring = lrpcsim.Ring(2, 2, s)
    code = lrpcsim.Code.lrpc(ring, m=m, n=n, k=k)
    errors = ring.random((count, n, m), seed=2, profile=[t])
    words = (code.encode(ring.random((count, k, m), seed=1)) + errors) % 4
    times = []
    for _ in range(4):
        start = time.perf_counter()
        code.decode(words, threads=threads)
        times.append(time.perf_counter() - start)
    return min(times) / count * 1e6


if __name__ == "__main__":
    print("batch/s/m/n/k/t/words")
    benchmarks = Path(sys.argv[1]) / "benchmarks"
    for name in best_microseconds(benchmarks, "^batch/", 1):
        sizes = [int(size) for size in name.split("/")[1:]]
        rounds = [(best_microseconds(benchmarks, name, 2)[name] / sizes[-1], python_microseconds(1, *sizes),
                   python_microseconds(0, *sizes)) for _ in range(6)]
        theirs, one, every = (min(times) for times in zip(*rounds))
        print(f"  {name:<42}{one:10.2f} microseconds a word: {one / theirs:.2f} times those of C++, "
              f"and {every / theirs:.2f} on every core", flush=True)
