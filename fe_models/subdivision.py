"""A model with each beam cut into equal pieces, and its answer on the beams as they were."""

from dataclasses import replace

import numpy as np

from fe_models.model import Model
from fe_models.state import State


def subdivided(model: Model, pieces: int) -> Model:
    """The same structure on a finer mesh. Its new nodes follow the model's own, and each beam's pieces are in a row."""
    if pieces == 1:
        return model
    nodes = dict(model.nodes)
    beams = []
    shares = np.linspace(0, 1, pieces + 1).tolist()
    for beam in model.beams:
        names = [beam.start, *(f"{beam.name}, cut {cut}" for cut in range(1, pieces)), beam.end]
        points = np.linspace(nodes[beam.start], nodes[beam.end], pieces + 1).tolist()
        nodes |= {name: (x, y, z) for name, (x, y, z) in zip(names[1:-1], points[1:-1], strict=True)}
        stations = np.linspace(*beam.stations, pieces + 1).tolist()
        beams += [
            replace(
                beam,
                name=f"{beam.name}, piece {piece + 1}",
                start=names[piece],
                end=names[piece + 1],
                sections=(beam.section_at(shares[piece]), beam.section_at(shares[piece + 1])),
                stations=(stations[piece], stations[piece + 1]),
                pinned=(beam.pinned[0] and piece == 0, beam.pinned[1] and piece == pieces - 1),
            )
            for piece in range(pieces)
        ]
    return replace(model, nodes=nodes, beams=tuple(beams))


def undivided(state: State, model: Model) -> State:
    """A state of `subdivided(model, ...)`, at the model's own nodes and at the ends of its own beams."""
    count = len(model.nodes)
    by_beam = state.beam_forces.reshape(len(model.beams), -1, 6)
    return replace(
        state,
        model=model,
        displacements=state.displacements[:count],
        reactions=state.reactions[:count],
        beam_forces=by_beam[:, [0, -1]],
    )
