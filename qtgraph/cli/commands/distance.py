"""`qtgraph distance`."""

from qtgraph.cli import output
from qtgraph.cli.inputs import CodeArgument, Inputs, reads_codes
from qtgraph.cli.options import Json, limited
from qtgraph.cli.orders import stored_orders


@limited
@reads_codes
def command(source: CodeArgument, inputs: Inputs, as_json: Json = False) -> None:
    """Print the exact distance, and a logical operator of that weight."""
    from qtgraph.exact.distance import distance_witness

    entry = inputs.entry(source)
    code = entry.code()
    with stored_orders(inputs.db, code):
        witness = distance_witness(code)
    letters = [f"{letter}{qubit}" for qubit, letter in enumerate(witness) if letter != "I"]
    for difference in entry.mismatches(code, distance=len(letters)):
        output.warn(difference)
    if as_json:
        output.print_json({"n": code.n, "k": code.k, "distance": len(letters), "witness": witness})
        return
    output.header(code, len(letters))
    group = "stabilizer" if code.gauge_rows == code.stabilizer_rows else "gauge operator"
    meaning = "" if code.k else f": as k = 0, the least weight of a {group}"
    output.say(f"Distance  {len(letters)} (exact){meaning}")
    output.say(f"Witness   {witness if code.n <= 64 else ' '.join(letters)}")
