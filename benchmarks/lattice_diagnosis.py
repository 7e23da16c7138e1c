"""The time to diagnose towers of about 500 and 5,000 members, sound and with mechanisms."""

import argparse
import time
from contextlib import suppress
from dataclasses import replace

from fe_models import ModelError
from fe_models.lattice.diagnosis import diagnose
from fe_models.lattice.kinematics import mechanisms
from fe_models.lattice.self_supporting import self_supporting


def main(toy: bool) -> None:
    print("members  joints  mechanisms  processor seconds")
    for panels in (None,) if toy else (None, 205):
        tower = self_supporting(arm_height=22.0 if panels is None else 200.0, panels=panels, redundants=True)
        for connections in ("rigid", "pinned"):
            lattice, start = replace(tower, connections=connections), time.process_time()
            with suppress(ModelError):
                diagnose(lattice)
            seconds = time.process_time() - start
            print(f"{len(lattice.members):7}  {connections:6}  {mechanisms(lattice).count:10}  {seconds:17.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--toy", action="store_true", help="run at a toy size, to see that it works")
    main(parser.parse_args().toy)
