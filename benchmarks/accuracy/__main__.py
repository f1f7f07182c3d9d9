"""Run the accuracy benchmarks, and rewrite the tables and plots of the README here."""

import argparse
from pathlib import Path

from benchmarks.accuracy.plots import plot_synthetic
from benchmarks.accuracy.real import POOLS
from benchmarks.accuracy.runs import BLOCK, run_block
from benchmarks.accuracy.synthetic import SETTINGS
from benchmarks.accuracy.tables import PAGE, all_tables, load_results, rewrite_tables


def whole_blocks(text):
    if int(text) % BLOCK or int(text) < 2 * BLOCK:
        raise argparse.ArgumentTypeError(f"must be a multiple of {BLOCK}, and at least {2 * BLOCK}")
    return int(text) // BLOCK


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument(
        "--data", type=Path, required=True, help="holds the superconductivity and AqSolDB files"
    )
    parser.add_argument("--results", type=Path, required=True, help="a scratch folder; a run resumes from it")
    parser.add_argument("--repetitions", type=whole_blocks, default="200", help="of the main comparisons")
    parser.add_argument(
        "--in-full", type=whole_blocks, default="200", help="how many of them run every method"
    )
    options = parser.parse_args()
    options.results.mkdir(parents=True, exist_ok=True)
    for number in range(options.repetitions):
        for name in (*SETTINGS, *POOLS):
            run_block(options.results, name, number, options.data, in_full=number < options.in_full)

    results = load_results(options.results, options.repetitions)
    rewrite_tables(all_tables(results))
    plot_synthetic(results, PAGE.with_name("accuracy-synthetic.png"))


if __name__ == "__main__":
    main()
