"""Measure what a second thread adds to searches of about ten seconds and more."""

from statistics import geometric_mean

from families import Family, load_solvers, print_header, print_row

LIMIT = 45
LONG_PROOFS = [
    (Family("popular", "marriage", 75), 2),
    (Family("uniform", "marriage", 3000, 5), 1),
    (Family("uniform", "marriage", 3000, 5), 2),
    (Family("uniform", "marriage", 3000, 5), 3),
    (Family("likert", "marriage", 2000, 6), 1),
    (Family("uniform", "marriage", 500), 1),
]


def main() -> None:
    load_solvers()
    print_header("market", "problem", "1 thread", "2 threads", "speed-up")
    speedups = []
    for family, seed in LONG_PROOFS:
        results = [family.solve(seed, threads=threads, time_limit=LIMIT) for threads in (1, 2)]
        if any(result.status != "optimal" for result in results):
            print_row(f"{family.label}, seed {seed}", family.problem, "not proved", "", "")
            continue
        one, two = (result.seconds for result in results)
        speedups.append(one / two)
        cells = f"{one:.1f} s", f"{two:.1f} s", f"{speedups[-1]:.2f}×"
        print_row(f"{family.label}, seed {seed}", family.problem, *cells)
    print(f"\ngeometric mean {geometric_mean(speedups):.2f}×, least {min(speedups):.2f}×")


if __name__ == "__main__":
    main()
