"""Noise that reaches few cosets, erasure, and the first terms of circuits, as whole commands."""

from tempfile import TemporaryDirectory

from benchmarks.harness import benchmark_files, command_row, run_program


def rows():
    run_program("failure", "surface:5", "--px", "0.1")  # Compiles the kernels.
    found, line = command_row("failure", "colour-488:7", "--px", "p")
    assert len(found["pieces"]) == 6
    yield line
    found, line = command_row("failure", "surface:7", "--px", "0.1")
    assert round(found["value_decimal"], 11) == 0.12421682748
    yield line
    yield command_row("failure", "surface:5", "--erasure")[1]
    yield command_row("failure", "gross", "--erasure", "--leading")[1]
    yield command_row("failure", "surface:9", "--leading", "--decoder", "ndml")[1]
    yield command_row("failure", "surface:9", "--leading", "--decoder", "separate")[1]
    memory_row(3)
    yield memory_row(5)
    if folder := benchmark_files():
        yield command_row("failure", "bicycle-72.stim", "--leading", folder=folder / "circuits")[1]


def memory_row(distance):
    """Time the first term of Stim's rotated memory, with as many rounds and all noise at 0.001."""
    import stim

    circuit = stim.Circuit.generated(
        "surface_code:rotated_memory_z",
        distance=distance,
        rounds=distance,
        after_clifford_depolarization=0.001,
        before_round_data_depolarization=0.001,
        before_measure_flip_probability=0.001,
        after_reset_flip_probability=0.001,
    )
    with TemporaryDirectory() as folder:
        circuit.to_file(f"{folder}/memory-{distance}.stim")
        found, line = command_row("failure", f"memory-{distance}.stim", "--leading", folder=folder)
    assert found["leading_order"]["degree"] == (distance + 1) // 2
    return line
