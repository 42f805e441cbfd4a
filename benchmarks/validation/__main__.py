"""Solve what is missing of the validation, then write its tables and plots into the docs."""

import argparse
import sys
from pathlib import Path

from wythe.inputs import InputError
from wythe.studies import open_run, run_study

from .campaigns import BUDGETS, campaigns
from .page import write_page

ROOT = Path(__file__).parents[2]


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.validation", description=__doc__)
    parser.add_argument("--budget", choices=BUDGETS, default="quick")
    parser.add_argument("--runs", type=Path, help="the runs' folder; by default runs/validation-BUDGET")
    parser.add_argument("--workers", type=int, help="by default, one for each core")
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--only", nargs="+", metavar="CAMPAIGN", help="solve these and write nothing")
    part.add_argument("--no-solve", action="store_true", help="write the page from the walls solved so far")
    options = parser.parse_args()
    studies = campaigns(BUDGETS[options.budget])
    if unknown := set(options.only or ()) - set(studies):
        parser.error(f"--only: there is no campaign {min(unknown)!r}; choose from {', '.join(studies)}")
    folder = options.runs or ROOT / "runs" / f"validation-{options.budget}"
    runs = {}
    for name in options.only or studies:
        if options.no_solve:
            runs[name] = open_run(folder / name)
            continue
        print(f"{name}: `wythe status {folder / name}` shows how far it is.", flush=True)
        runs[name] = run_study(studies[name], folder / name, workers=options.workers)
    if not options.only:
        write_page(runs, options.budget, ROOT / "docs")
    return int(any(run.failed or not run.complete for run in runs.values()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command goes on from here.")
