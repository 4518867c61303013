"""Runs a study on SLURM through dask-jobqueue. NOT TRIED ON A REAL CLUSTER: check it with --dry-run first.

It needs `pip install '.[dask]' dask-jobqueue` in an environment that the compute nodes see. Start it on a
node that may submit jobs. Jobs that SLURM ends are replaced, and if this script ends, run it again.
"""

import argparse

from dask_jobqueue import SLURMCluster

from ssga import experiments


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="example: python scripts/slurm_sweep.py study.toml --out study --queue short",
    )
    parser.add_argument("study")
    parser.add_argument("--out", required=True)
    parser.add_argument("--queue", help="the partition")
    parser.add_argument("--account")
    parser.add_argument("--jobs", type=int, default=10, help="at most this many at once")
    parser.add_argument("--cores", type=int, default=16, help="for each job")
    parser.add_argument("--memory", default="8GB", help="for each job")
    parser.add_argument("--walltime", default="01:00:00")
    parser.add_argument("--dry-run", action="store_true", help="print the job script, and submit nothing")
    options = parser.parse_args()
    study = experiments.read_study(options.study)
    job = {key: getattr(options, key) for key in ("queue", "account", "cores", "memory", "walltime")}
    # One process a job is enough, since the kernel releases the GIL.
    with SLURMCluster(processes=1, scheduler_options={"dashboard": False}, **job) as cluster:
        if options.dry_run:
            print(cluster.job_script())
            return
        cluster.adapt(minimum_jobs=options.jobs, maximum_jobs=options.jobs)
        experiments.sweep(study, options.out, scheduler=cluster)
    print(experiments.report(options.out))


if __name__ == "__main__":
    main()
