"""Comparing replies, and counting checks."""
import math
import sys


def alike(got, wanted):
    """Equal but for the last digits, in which processors differ."""
    if isinstance(wanted, dict):
        return isinstance(got, dict) and got.keys() == wanted.keys() and all(alike(got[k], wanted[k]) for k in got)
    if isinstance(wanted, list):
        return isinstance(got, list) and len(got) == len(wanted) and all(map(alike, got, wanted))
    if type(got) in (int, float) and type(wanted) in (int, float):
        return math.isclose(got, wanted, rel_tol=1e-9, abs_tol=1e-12)
    return got == wanted


def run_checks(topic, checks):
    """Calls each (name, function) pair, and exits with the verdict."""
    passed = failed = 0
    for name, check in checks:
        try:
            check()
            passed += 1
        except Exception as error:
            failed += 1
            print(f"FAIL {name}: {type(error).__name__}: {str(error)[:600]}")
    print(f"{topic}: {passed} passed, {failed} failed")
    sys.exit(1 if failed or not passed else 0)
