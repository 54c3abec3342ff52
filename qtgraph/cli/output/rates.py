"""The results of `qtgraph failure` that are decimals: for a model, and the coherent information."""

import math
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qtgraph.cli.output import printing
from qtgraph.cli.output.first_terms import noise_name, term_list, write_terms
from qtgraph.codes.circuits import Model

if TYPE_CHECKING:
    from qtgraph.noise import Noise
    from qtgraph.search.prepared import Prepared

_SCALED = "when each fault's probability is multiplied by s"


@dataclass(frozen=True)
class DecimalReport:
    """A title, notes, and facts. A fact has a label, a symbol in LaTeX, and its text."""

    title: str
    notes: list[str]
    facts: list[tuple[str, str, str]]
    document: dict[str, Any]

    def print_text(self) -> None:
        printing.say(self.title, style="bold")
        printing.say("\n".join(self.notes) + "\n")
        width = max(len(label) for label, _, _ in self.facts)
        for label, _, text in self.facts:
            printing.say(f"{label:<{width}}  {text}")

    def print_latex(self) -> None:
        lines = []
        for _, symbol, text in self.facts:
            value = re.sub(r"\^(\d+)", r"^{\1}", text.partition(", ")[0].lstrip("~"))
            value = re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", value)
            value = rf"\text{{{value}}}" if " for " in value or value == "none" else value
            lines.append(rf"{symbol} &\approx {value}")
        printing.say("\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}")


def model_report(
    prepared: "Prepared", name: str, undetected: bool, leading: bool, max_degree: int | None
) -> DecimalReport:
    """Compute a model's rate, its first term, or what post-selection leaves."""
    from qtgraph.failure.first_terms import FirstTerms
    from qtgraph.failure.models import model_failure, model_first_term, post_selection

    model = prepared.subject
    assert isinstance(model, Model)
    sizes = {"detectors": model.dem.num_detectors, "observables": model.dem.num_observables}
    found: dict[str, Any] = {"name": name, **sizes, "decoder": None if undetected else "dml"}
    found |= {"approximate_model": model.approximate}
    found |= dict.fromkeys(("value_decimal", "leading_order", "accepted", "undetected_decimal"))
    fail, silent = r"P_{\mathrm{fail}}", r"P_{\mathrm{undetected}}"
    accept = r"P_{\mathrm{accepted}}"
    if undetected:
        kept = post_selection(prepared, max_degree=max_degree, leading=leading)
        if isinstance(kept.accepted, FirstTerms) and isinstance(kept.undetected, FirstTerms):
            note = f"Post-selection: only the first terms, {_SCALED}"
            terms = term_list(kept.undetected)
            found |= {"leading_order": terms[0] if terms else None, "undetected_terms": terms}
            found |= {"undetected_max_degree": kept.undetected.max_degree}
            found |= {"accepted_terms": term_list(kept.accepted)}
            facts = [
                ("accepted", accept, f"~{write_terms(kept.accepted)}"),
                ("undetected error", silent, f"~{write_terms(kept.undetected)}"),
            ]
        else:
            note, rate = "Post-selection: a shot is accepted if no detector fires", kept.error_rate
            found |= {"accepted": kept.accepted, "undetected_decimal": kept.undetected}
            found |= {"error_rate": rate}
            facts = [
                ("accepted", accept, f"~{kept.accepted:.10g}"),
                ("undetected error", silent, f"~{kept.undetected:.10g}"),
                (
                    "errors per accepted shot",
                    f"{silent}/{accept}",
                    f"~{rate:.10g}" if rate else "0",
                ),
            ]
    elif leading:
        note, text = f"Optimal decoding: only the first term, {_SCALED}", "0 for all small s"
        if order := model_first_term(prepared):
            first = FirstTerms((*[0.0] * order[1], order[0]), "s")
            found["leading_order"], text = term_list(first)[0], f"~{write_terms(first)}"
        facts = [("leading order", fail, text)]
    else:
        note, found["value_decimal"] = "Optimal decoding", (value := model_failure(prepared))
        facts = [("failure", fail, f"~{value:.10g}")]
    notes = [note] + model.approximate * [
        "The model only approximates the circuit: it takes outcomes that exclude each other as "
        "independent."
    ]
    title = printing.model_title(name, model.dem.num_errors, *sizes.values())
    return DecimalReport(title, notes, facts, found)


def information_report(prepared: "Prepared", noise: "Noise") -> DecimalReport:
    """Compute the coherent information, or its zero."""
    from qtgraph.failure.coherent_information import coherent_information
    from qtgraph.failure.noise_family import code_noise

    (code, family), found = code_noise(prepared, noise), coherent_information(prepared, noise)
    digits = round(-math.log10(found.precision)) + 1
    within = f", to within {found.precision:.0e}"
    if found.value is not None:
        fact = (
            "bits for the block",
            "I_c",
            f"~{found.value:.{digits}f}{within}",
        )
    else:
        text = "none" if found.zero_at is None else f"~{found.zero_at:.{digits}f}{within}"
        fact = f"zero at {family.symbol}", f"{family.symbol}_0", text
    document: dict[str, Any] = {"name": code.name, "n": code.n, "k": code.k, "noise": str(noise)}
    document |= {"coherent_information": found.value, "zero_at": found.zero_at}
    notes = [f"Coherent information under {noise_name(code, noise)}"]
    return DecimalReport(
        printing.title(code), notes, [fact], document | {"precision": found.precision}
    )
