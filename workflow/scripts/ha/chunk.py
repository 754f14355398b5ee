import json

from scripts.ha.study import pair, tally


def main(
    seed: int,
    alpha: list[float],
    order: list[int],
    frequencies: int,
    level: float,
    grids: list[list[int]],
    replicates: int,
    chunk: str,
    chunks: str,
) -> dict[str, str]:
    share = int(chunk), int(chunks)
    totals = tally(
        seed, "ha", alpha, pair(order), map(pair, grids), frequencies, level, replicates, share
    )
    return {"tallies": json.dumps(totals)}
