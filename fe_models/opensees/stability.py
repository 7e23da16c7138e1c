"""Whether the tangent stiffness of OpenSees's domain is positive definite.

BandSPD is Cholesky's method, which fails if it is not. But OpenSees reports that failure as a success when
it comes in the very first equation. So a spring that touches nothing is given that equation.
"""

from fe_models.opensees.runtime import opensees

_SPRING = 2**30  # a tag above all others, which RCM numbers first


def add_guard() -> None:
    """Call it once the model is built."""
    ops = opensees()
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    for tag, held in ((_SPRING - 1, (1, 1, 1)), (_SPRING, (0, 1, 1))):
        ops.node(tag, 0.0, 0.0, 0.0)
        ops.fix(tag, *held)
    ops.uniaxialMaterial("Elastic", _SPRING, 1.0)
    ops.element("zeroLength", _SPRING, _SPRING - 1, _SPRING, "-mat", _SPRING, "-dir", 1)


def is_positive_definite() -> bool:
    """It takes a linear step with no more load, and leaves the system, algorithm and integrator changed."""
    ops = opensees()
    ops.system("BandSPD")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 0.0)
    factorised = ops.analyze(1) == 0
    if ops.nodeDOFs(_SPRING)[0] != 0:
        raise RuntimeError("OpenSees did not number the guard first, so stability cannot be checked")
    return factorised
