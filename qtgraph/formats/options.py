"""What a user can say about a file when its content does not settle it."""

from dataclasses import dataclass

from qtgraph.codes.size import require_size
from qtgraph.errors import InputError

FORMATS = ("words", "sparse", "binary", "mtx", "alist", "numpy", "mat", "json", "codes")
SYNDROME_FORMATS = ("01", "dets", "hits", "b8", "r8", "ptb64")
LAYOUTS = ("xz", "zx", "interleaved")
READINGS = ("css", "parts", "stacked", "additive", "linear", "joined", "separate")


def require_choice(value: object, noun: str, choices: tuple[object, ...]) -> None:
    if value is not None and value not in choices:
        *others, last = map(str, choices)
        raise InputError(f"Unknown {noun} {value!r}. Choose {', '.join(others)} or {last}.")


@dataclass(frozen=True)
class ReadOptions:
    """How to read. Each field is a flag of the commands and an argument of `load`."""

    format: str | None = None
    #: The order of a binary matrix's columns.
    layout: str | None = None
    #: The number that sparse words give the leftmost qubit.
    first_qubit: int | None = None
    qubits: int | None = None
    #: Whether the words generate the gauge group of a subsystem code.
    gauge: bool = False
    #: Whether to reduce integers modulo 2, whatever field the file names.
    mod2: bool = False
    #: Which of the readings of an ambiguous file to take.
    reading: str | None = None
    #: The noise to put into a circuit.
    add_noise: float | None = None

    def __post_init__(self) -> None:
        require_choice(self.format, "format", FORMATS)
        require_choice(self.layout, "layout", LAYOUTS)
        require_choice(self.first_qubit, "first qubit", (0, 1))
        require_choice(self.reading, "reading", READINGS)
        if self.qubits is not None:
            if self.qubits < 1:
                raise InputError(f"A code needs at least one qubit, not {self.qubits}.")
            require_size(self.qubits)


DETECT = ReadOptions()
