import argparse
import asyncio
import resource

from benchmarks.speed.measures import MEASURES
from benchmarks.speed.stage import DATABASE_URL, Stage, fill

parser = argparse.ArgumentParser(prog="python -m benchmarks.speed")
parser.add_argument("--only", nargs="+", choices=MEASURES, default=list(MEASURES))
wanted = parser.parse_args().only

_, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))

with Stage() as whole_run:
    country = whole_run.database()
    cities = fill(country, "country")
    print("PostgreSQL and Redis" if DATABASE_URL else "Embedded", "with 8,000 hospitals")
    for name in wanted:
        with Stage() as stage:
            asyncio.run(MEASURES[name](stage, country, cities))
