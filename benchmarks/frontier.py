"""Find the largest complete market that is proved optimal in a minute, for two kinds of ratings.

A size counts if two of three seeds are proved. Sizes rise until one does not count. The two kinds
run side by side.
"""

from concurrent.futures import ProcessPoolExecutor

from families import Family, print_header, print_row

LIMIT = 60
SIZES = {"uniform": [500, 700, 1000], "popular": [70, 80, 100]}


def is_within_reach(kind: str, size: int) -> bool:
    family = Family(kind, "marriage", size)
    proved: list[bool] = []
    while max(proved.count(True), proved.count(False)) < 2:
        proved.append(family.solve(len(proved) + 1, time_limit=LIMIT).status == "optimal")
    return proved[-1]


def frontier(kind: str) -> tuple[int | str, int | str]:
    largest: int | str = "none"
    for size in SIZES[kind]:
        if not is_within_reach(kind, size):
            return largest, size
        largest = size
    return largest, "none"


def main() -> None:
    print_header("ratings", "largest proved, a side", "next size tried")
    with ProcessPoolExecutor(2) as pool:
        for kind, sizes in zip(SIZES, pool.map(frontier, SIZES), strict=True):
            print_row(kind, *sizes)


if __name__ == "__main__":
    main()
