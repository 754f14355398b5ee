CALIBRATION = {"replicates": 200, "chunk_size": 10} | config.get("calibration", {})
CALIBRATION_CHUNKS = min(-(-CALIBRATION["replicates"] // CALIBRATION["chunk_size"]), 1000)


rule calibration_chunk:
    """One share of the fields with a known truth, as counts of right and wrong answers."""
    input:
        wheat=WHEAT,
        oranges=["work/oranges.npy"] if config["data"]["oranges"] else [],
        code=tracked("calibration_chunk"),
    output:
        tallies="work/calibration/chunk{chunk}of{chunks}.json",
    log:
        "logs/calibration_chunk.{chunk}of{chunks}.log",
    wildcard_constraints:
        chunk=r"\d+",
        chunks=r"\d+",
    resources:
        mem_mb=1000,
        runtime=10 + 2 * CALIBRATION["chunk_size"],
    params:
        seed=config["seed"],
        replicates=CALIBRATION["replicates"],
    run:
        run_script("calibration/chunk", locals())


rule calibration_rates:
    """How often each answer in a field's report is right or wrong, with 95% intervals."""
    input:
        tallies=[
            f"work/calibration/chunk{k}of{CALIBRATION_CHUNKS}.json"
            for k in range(CALIBRATION_CHUNKS)
        ],
        code=tracked("calibration_rates"),
    output:
        table="results/calibration/rates.csv",
        markdown="results/calibration/rates.md",
    log:
        "logs/calibration_rates.log",
    run:
        run_script("calibration/rates", locals())


rule calibration:
    """The error rates of the answers in a field's report. It takes about an hour, and `all` leaves it out."""
    input:
        rules.calibration_rates.output,
