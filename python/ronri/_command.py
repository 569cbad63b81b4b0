"""The command ronri-dask."""

import argparse
import os
import sys
from contextlib import closing
from typing import Any

from ronri import PrologError, _native

INTERRUPTED = 130
BROKEN_PIPE = 141


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ronri-dask",
        description="Search for the answers of a goal on a Dask cluster, and print them in Prolog's order.",
        epilog="The exit status is 0 if there is an answer, 1 if there is none, and 2 after an error.",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="the program")
    parser.add_argument("goal", metavar="GOAL", help="a goal without side effects")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler (default: a local cluster)")
    parser.add_argument("--count", action="store_true", help="print only the number of answers")
    parser.add_argument("--first", action="store_true", help="stop after the first answer")
    parser.add_argument("--workers", type=int, metavar="N", help="the processes of the local cluster")
    parser.add_argument("--threads", type=int, metavar="N", help="the threads of each of those")
    parser.add_argument("--parts", type=int, metavar="N", help="how many tasks to make")
    parser.add_argument("--memory-limit", type=int, metavar="BYTES", help="for the stacks of each engine")
    parser.add_argument("--dialect", choices=["iso", "swi"], default="iso")
    parser.add_argument(
        "--progress", action=argparse.BooleanOptionalAction, help="draw a bar (default: on a terminal)"
    )
    return parser


def _run(goal: str, count: bool, first: bool, **options: Any) -> bool:
    """Print what is asked for, and say whether there was an answer."""
    # Help and mistakes in the command line need no Dask.
    from ronri import dask

    if count:
        print(number := dask.count(goal, **options))
        return number > 0
    is_found = False
    with closing(dask.search(goal, **options)) as answers:
        for answer in answers:
            print(", ".join(f"{name} = {_native.text(value)}" for name, value in answer.items()) or "true")
            is_found = True
            if first:
                break
    return is_found


def main() -> int:
    """Run the command line, and give the exit status."""
    parser = _parser()
    arguments = parser.parse_args()
    if arguments.count and arguments.first:
        parser.error("--count and --first exclude each other")
    try:
        is_found = _run(**vars(arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python would complain as it flushes once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (PrologError, ImportError, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0 if is_found else 1


if __name__ == "__main__":
    sys.exit(main())
