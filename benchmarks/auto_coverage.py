"""The error, time and coverage of `auto` over many seeds.

Usage: python benchmarks/auto_coverage.py [PROBLEMS.json] [--seeds 100] [--exact NAME=PF ...] [--toy]

Without a file it runs hard_problems.py. A file holds {"problems": [{"name", "variables", "limit_state", "pf"}]},
where a variable is {"name", "distribution", and that distribution's arguments}.
"""

import argparse
import ast
import json
import operator
import time
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from reliability import DISTRIBUTIONS, LimitState, auto

OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
FUNCTIONS: dict[str, Any] = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log", "sin", "cos", "abs", "where")},
    "min": lambda *terms: reduce(np.minimum, terms),
    "max": lambda *terms: reduce(np.maximum, terms),
}


def evaluate(node: ast.expr, values: dict[str, Any]) -> Any:
    match node:
        case ast.Constant(int() | float() as number):
            return number
        case ast.Name(name):
            return np.pi if name == "pi" else values[name]
        case ast.UnaryOp(sign, term):
            return OPERATORS[type(sign)](evaluate(term, values))
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            return OPERATORS[type(sign)](evaluate(left, values), evaluate(right, values))
        case ast.Call(ast.Name(name), terms):
            return FUNCTIONS[name](*(evaluate(term, values) for term in terms))
    raise ValueError(f"cannot evaluate {ast.unparse(node)}")


def limit_state(problem: dict[str, Any]) -> LimitState:
    variables = {}
    for variable in map(dict, problem["variables"]):
        name, family = variable.pop("name"), variable.pop("distribution")
        variables[name] = DISTRIBUTIONS[family](**variable)
    formula = ast.parse(problem["limit_state"], mode="eval").body
    return LimitState.of(problem["name"], lambda **values: evaluate(formula, values), **variables)


def read_problems(path: Path) -> dict[str, tuple[LimitState, float]]:
    problems = json.loads(path.read_text(encoding="utf-8"))["problems"]
    return {problem["name"]: (limit_state(problem), problem["pf"]) for problem in problems}


def row(name: str, problem: LimitState, pf: float, exact: float | None, seeds: int) -> str:
    estimates, times = [], []
    for seed in range(seeds):
        wall, cpu = time.perf_counter(), time.process_time()
        estimates.append(auto(problem, seed=seed))
        times.append((time.perf_counter() - wall, time.process_time() - cpu))

    def covered(truth: float) -> int:
        return sum(each.interval[0] <= truth <= each.interval[1] for each in estimates)

    errors = np.array([each.pf / pf - 1 for each in estimates])
    cells = [
        name,
        f"{pf:.3e}",
        f"{100 * errors.mean():+.1f}",
        f"{100 * np.abs(errors).max():.1f}",
        f"{covered(pf)}" + (f" ({covered(exact)})" if exact else ""),
        str(sum(not each.converged for each in estimates)),
        f"{np.mean(times, axis=0)[1]:.2f}",
        f"{np.max(times, axis=0)[0]:.2f}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description="The error, time and coverage of auto over many seeds.")
    parser.add_argument("problems", nargs="?", type=Path)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--exact", nargs="+", default=[], metavar="NAME=PF", help="where the file's pf is rounded")
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    options = parser.parse_args()
    exact = {name: float(pf) for name, pf in (each.split("=") for each in options.exact)}
    if options.problems:
        problems = read_problems(options.problems)
    else:
        from hard_problems import hard_problems

        problems = hard_problems()
    if options.toy:
        options.seeds = 2
        problems = dict(list(problems.items())[:3])
    print("| Problem | pf | Mean error, % | Worst error, % | Covered | Unsure | Mean CPU, s | Worst wall, s |")
    print("| --- " * 8 + "|")
    for name, (problem, pf) in problems.items():
        print(row(name, problem, pf, exact.get(name), options.seeds), flush=True)


if __name__ == "__main__":
    main()
