"""Times Code.decode on a batch in Python, beside a loop over the same number of words in C++."""
import sys
import time
from pathlib import Path

import lrpcsim
from compare import measure


def python_microseconds(threads: int, s: int, m: int, n: int, k: int, t: int, count: int) -> float:
    ring = lrpcsim.Ring(2, 2, s)
    code = lrpcsim.Code.lrpc(ring, m=m, n=n, k=k)
    errors = ring.random((count, n, m), seed=2, profile=[t])
    words = (code.encode(ring.random((count, k, m), seed=1)) + errors) % 4
    times = []
    for _ in range(15):
        start = time.perf_counter()
        code.decode(words, threads=threads)
        times.append(time.perf_counter() - start)
    return sorted(times)[len(times) // 2] / count * 1e6


if __name__ == "__main__":
    print("batch/s/m/n/k/t/words")
    for name, nanoseconds in measure(Path(sys.argv[1]) / "benchmarks", "^batch/", 3, "real_time"):
        sizes = [int(size) for size in name.split("/")[1:]]
        one, every = (python_microseconds(threads, *sizes) for threads in (1, 0))
        theirs = nanoseconds / 1000 / sizes[-1]
        print(f"  {name:<42}{one:10.2f} microseconds a word: {one / theirs:.2f} times those of C++, "
              f"and {every / theirs:.2f} on every core", flush=True)
