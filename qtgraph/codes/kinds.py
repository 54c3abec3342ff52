"""From any input that has a trellis to the joint code of one kind."""

from typing import TYPE_CHECKING, TypeAlias

from qtgraph.codes.circuits import Model, fault_model, is_model
from qtgraph.codes.classical import ClassicalCode
from qtgraph.codes.code import Code, require_code
from qtgraph.codes.joint import JointCode
from qtgraph.errors import InputError

if TYPE_CHECKING:
    import stim

HasTrellis: TypeAlias = (
    "Code | ClassicalCode | JointCode | stim.Circuit | stim.DetectorErrorModel | Model"
)


def as_joint(code: HasTrellis, kind: str) -> JointCode:
    """Return the joint code of one kind, or a joint code as it is."""
    if isinstance(code, JointCode):
        return code
    if is_model(code):
        require_multigoal(kind)
        return fault_model(code).joint()
    return (code if isinstance(code, ClassicalCode) else require_code(code)).joint(kind)


def require_multigoal(kind: str) -> None:
    if kind != "multigoal":
        raise InputError("A detector error model has only the multigoal trellis.")
