"""The number of threads that a caller's `jobs` stands for."""

from solvarme.base.errors import InputError

MAX_JOBS = 1024


def thread_count(jobs: int | None) -> int:
    """Check `jobs`, and turn None or -1 into the number of cores that this process may use."""
    if jobs is None or jobs == -1:
        from joblib import cpu_count  # Slow to import, and `simulate` has no use for it.

        return int(cpu_count())
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"jobs is {jobs}; give 1 to {MAX_JOBS}, or leave it out for all cores")
    return jobs
