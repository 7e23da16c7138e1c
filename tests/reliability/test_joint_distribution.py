import numpy as np
import pytest

from reliability import JointDistribution, Lognormal, Normal, Uniform


def test_constants_have_no_axis():
    joint = JointDistribution({"a": Normal([1, 2], 3), "b": 7.0, "c": Lognormal(4, 0)})
    assert (joint.random, joint.shape) == (("a",), (2,))
    values = joint.from_standard([1.0])
    assert {name: each.tolist() for name, each in values.items()} == {"a": [4, 5], "b": [7, 7], "c": [4, 4]}


@pytest.mark.parametrize(
    ("first", "second", "closed_form"),
    [
        (Normal(1, 2), Normal(3, 4), 0.6),
        (Uniform(0, 1), Uniform(2, 5), 2 * np.sin(np.pi * 0.6 / 6)),
        (Lognormal(1, cov=0.5), Lognormal(9, cov=0.5), np.log1p(0.6 * 0.25) / np.log1p(0.25)),
    ],
)
def test_nataf_correlation_matches_closed_forms(first, second, closed_form):
    joint = JointDistribution({"a": first, "b": second}, {("b", "a"): 0.6})
    assert second.to_standard(joint.from_standard([1.0, 0.0])["b"]) == pytest.approx(closed_form, abs=1e-9)


@pytest.mark.parametrize(
    ("correlation", "cause"),
    [
        ({("a", "z"): 0.1}, "two different names"),
        ({("a", "a"): 0.1}, "two different names"),
        ({("a", "b"): 1.0}, "strictly between"),
        ({("a", "b"): 0.1, ("b", "a"): 0.2}, "twice"),
        ({("a", "skewed"): -0.9}, "can only be from"),
        ({("a", "batch"): 0.5}, "not arrays"),
        ({("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9}, "contradict"),
    ],
)
def test_impossible_correlations_name_their_cause(correlation, cause):
    variables = dict.fromkeys("abc", Normal(0, 1)) | {"skewed": Lognormal(1, 2), "batch": Normal([1, 2], 1)}
    with pytest.raises(ValueError, match=cause):
        JointDistribution(variables, correlation)


def test_batches_of_different_lengths_are_named():
    with pytest.raises(ValueError, match=r"a \(2,\), b \(3,\)"):
        JointDistribution({"a": Normal([1, 2], 1), "b": [1, 2, 3]})
