r"""Gives one spelling to what LaTeX, programs and typography write in many ways.

The rules keep a line's structure: `\\` becomes a row break, and `\begin{array}` a bracket. What no
rule knows stays as it is, so that a reader reports it.
"""

import re
import unicodedata
from collections.abc import Callable

from qtgraph.formats.declarations import BRACKETS, FIELD

#: These stand for LaTeX's end of a row, and for MATLAB's mark that a line goes on.
ROW_BREAK, CONTINUED = "¶", "↩"

Rule = tuple[str, str | Callable[[re.Match[str]], str]]

_TYPOGRAPHY = str.maketrans(
    {
        char: plain
        for chars, plain in (
            *(
                ("−–—‐━─═", "-"),
                ("‘’“”„", '"'),
                ("⊗·", "*"),
                ("│┃∣", "|"),
                ("⟨〈", "<"),
                ("⟩〉", ">"),
            ),
            *(("⎡⎢⎣⎛⎜⎝", "["), ("⎤⎥⎦⎞⎟⎠", "]"), ("⋮⋯⋱", "..."), ("\u0304\u0305", "bar")),
            *(("ωα", "w"), ("σ", r"\sigma"), ("\u200b•", ""), ("⟦", "[["), ("⟧", "]]")),
        )
        for char in chars
    }
)
_ARGUMENT = r"(?:\{[^{}]{0,99}+\})"
_ONE = r"(?:One\(\w*+\)|Z\(2\)(?:\^0)?)"
_INDEX = r"\{?\(?([0-9]{1,9}(?:_[0-9]{1,9})*)\)?\}?"

_LATEX: tuple[Rule, ...] = (
    (r"\\\\\*?(?:\[-?[0-9.]{1,9} ?[a-z]{2}\])?|\\(?:cr|item|newline|tabularnewline)\b", ROW_BREAK),
    (rf"\\begin\{{(?:array|tabular)\}}(?:\[\w\])?\{{(?:[^{{}}]|{_ARGUMENT}){{0,999}}+\}}", "["),
    (r"\\begin\{\w{0,9}matrix\*?\}(?:\[[lcr|]++\])?", "["),
    (r"\\end\{(?:array|tabular|\w{0,9}matrix\*?)\}", "]"),
    (r"\\(?:begin|end)\{[\w*]++\}(?:\[[!a-zH]++\]|\{[0-9]++\})?", ""),
    (r"\\(?:mathbb|mathds|mathbbm) ?\{?1\}?|\\(?:openone|id|identity)\b", "I"),
    (rf"\\multicolumn{_ARGUMENT}{{2}}|\\(?:label|tag|c(?:mid)?(?:line|rule)|[hv]?phantom|[hv]space"
     rf"|(?:text|cell|row)?color|usepackage|documentclass)\*?{_ARGUMENT}", ""),
    (r"\\(?:left|right)(?:\.|\b)|\\(?:middle|[bB]igg?[lrm]?|h(?:dash)?line|(?:top|mid|bottom)rule"
     r"|nonumber|notag|centering|displaystyle|small|footnotesize|tt|rm|bf|verb|hat|bm|boldsymbol"
     r"|math[a-z]{2,4}|text[a-z]{0,2}|operatorname|mbox|[][()!])"
     r"(?:(?<![a-zA-Z])|(?![a-zA-Z]))|\$", ""),
    (r"\\(?:omega|alpha)(?![a-z]) ?", "w"),
    (r"(?<![_^])\{ *+([A-Za-z][\w -]{0,40}+|[01])\}", r"\1"),
    (r"\\(?:overline|widebar|bar) ?\{?([XYZw])(_\{?[0-9]++\}?)?\}?", r"\1bar\2"),
    (r"_\{\(?([0-9]++(?:, ?[0-9]++)++)\)?\}", lambda m: "_" + re.sub(", ?", "_", m[1])),
    (rf"\\sigma[_^]?{_INDEX}[_^]?\{{?([xyzXYZ])\}}?", lambda m: m[2].upper() + m[1]),
    (r"\\sigma_?\{?[0I]\}?(?![0-9^])", "I"),
    (rf"\\sigma[_^]?\{{?([xyzXYZ])\}}?(?:[_^]?{_INDEX})?", lambda m: m[1].upper() + (m[2] or "")),
    (r"\\(?:otimes|cdot)(?![a-z])", "*"),
    (r"\\[lcvd]?dots\b", " ... "),
    (r"\\langle(?![a-z])", "<"),
    (r"\\rangle(?![a-z])", ">"),
    (r"\\(?:vert|mid|vline)(?![a-z])", "|"),
    (r"\\q?quad(?![a-z])|\\[,;: ]|~", " "),
    (r"\\([_{}])", r"\1"),
)  # fmt: skip

_GENERAL: tuple[Rule, ...] = (
    # Prompts, bullets, numbers of rows and of equations, and R's margins.
    (r"^ *+(?:(?:>>>?|sage:|[a-z]{3,6}(?::[0-9]++)?>|(?:In|Out) ?\[[0-9]*+\](?://\w++)?:?[:=]?)"
     r"|\.{3,4}:? (?= *+[\[(\"']))", ""),
    (r"^ *+- - ", ROW_BREAK),
    (r"^ *+(?:[-*] |\[[0-9]++,\]|\[[0-9]++\] (?= *+[\"IXYZ]))|\[,[0-9]++\]|\*\*|`", ""),
    (r"^ *+\(?([0-9]{1,5})\) (?= *+\S)", r"\1:"),
    (r"(?<=[IXYZ,.\]]) ++\([0-9.]{1,6}[a-z]?\)$|(?:^| )\((?![01]++\))[0-9.]{1,6}[a-z]?\)$", ""),
    (r"(?<=[\])}>]) *+,? *+\.(?= *+¶? *+$)", ""),
    (r"(?<=\w),? and (?=[-+]?[IXYZ]|\w{1,9} ?=)|^and (?=[IXYZ])", ", "),
    (r"\b[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{2,4}(?:[ T][0-9:]{4,8})?", "date"),
    (r"[\[(] ?(?:H_?)?X ?\| ?(?:H_?)?Z ?[\])]", ""),
    (r"[({]([IXYZ][0-9]*+)[)}](?=[({])|(?<=[)}])[({]([IXYZ][0-9]*+)[)}]", r"\1\2 "),
    (r"^([ <+-]*+(?:[IXYZ][_0-9]*+[ *]*+){2,}+>?) *+= ?[+-]?1(?=[,;.]? *+¶?$)", r"\1"),
    (r"<-|->|=>|\\(?:equiv|coloneqq)\b", "="),
    # Elements of GF(2) and GF(4), as GAP, Magma and Sage print them.
    (rf"(?<=\]) ?\* ?{_ONE}|(?<!\w){_ONE} ?\* ?(?=\[)|\.astype\([\w.\"']++\)", ""),
    (r"\b0 ?\* ?Z\(2\)", "0"),
    (r"\bZ\((?:2|4|2\^2)\)\^0", "1"),
    (r"\bZ\(2\^2\)|\bZ\(4\)(?=\^2)|(?<![\w.])[FK]\.1\b", "w"),
    (r"\b(?:w|a|z2) ?\+ ?1\b|\b1 ?\+ ?w\b|\bw\^\{2\}", "w^2"),
    # The factors of Pauli operators, and labels with an index.
    (r"([IXYZ])\^?\{? ?(?:(?<=[\^{])|(?=\*[2-9]))\* ?([0-9]{1,4})\}?", lambda m: m[1] * int(m[2])),
    (r"(?<![\w.])(?:[a-z]++\.)*+(?:Pauli)?([IXYZ])(?:\.on)?\((?:[a-zA-Z_.=]*+[(\[]|wires=|q)?([0-9]++)[)\]]?\)",
     r"\1\2"),
    (r"\(([0-9]++), ?'([XYZ])'\)|\b([0-9]++): ?'([XYZ])'(?=[,}])", r"\2\1\4\3"),
    (r"\('([XYZ])', ?([0-9]++)\)", r"\1\2"),
    (r"(?<=[A-Za-z0-9])([_^])\{\(?([\w, ]{1,20}?)\)?\}",
     lambda m: m[1] + re.sub("[, ]+", "_", m[2])),
    (r"(?<=[IXYZixyz])_?[(\[{]([0-9]++)[)\]}]", r"\1"),
    (r"(?<=[A-Za-z])[(\[]([0-9]++)[)\]](?= ?[:=])", r"\1"),
    (r"\]'(?= *+;? *+$)", "] transposed"),
)  # fmt: skip

_LATEX_RULES, _GENERAL_RULES = (
    [(re.compile(pattern), plain) for pattern, plain in rules] for rules in (_LATEX, _GENERAL)
)
# Most lines of a large file are like this, and no rule would change them.
_PLAIN = re.compile(
    r"""(?! *+[-*] |\.\.\.| *+\[,|\[[0-9]++,\])(?:[a-z]\w*+ = )?"""
    r"""(?:(?:[\s0-9,;|\[\]"+.e-]++|True|False)*+(?<!\]\.)"""
    r"""|(?:[\sIXYZ_0-9,;|"+-]++|\*(?!\*))*+|[\sIXYZ_,;\[\]"'+-]*+)"""
)
_ONE_AS_FACTOR = re.compile(
    r"((?<![\^{])(?:⊗|\\otimes)) ?1(?![0-9])|(?<![\w^.])1(?= ?(?:⊗|\\otimes))"
)
_RING = r"(?:[A-Za-z]\w{0,20}+(?:\([0-9, ^]{0,9}+\))?+)"
_SIZES = re.compile(
    rf"(?P<name>\w{{0,9}}[Mm]atrix(?:Space)?)\( ?(?:{_RING} ?(?=[,)]),?)?"
    r"(?P<sizes>(?: ?[0-9]{1,9} ?[,)]){0,2}+)!?(?= *+(?:[\[(]|$))"
)
_SHAPE = re.compile(r"(?:\.reshape\(|\bshape=)\(?(-?[0-9]{1,9}), ?(-?[0-9]{1,9})\)\)?")
_ORDER = re.compile(r"\border=([0-9^]{1,20})")
_CALL = re.compile(
    r"(?<![\w.\\])(?![IXYZ_]++\b)([A-Za-z_][\w.]{0,80}+)(?:\{[\w, ]{1,30}\})?(?=\(|\[(?![0-9]++\]))"
    r"""|(?<![\w"'])[SPrb](?=["'](?:[-+ iIXYZ_01]|$))"""
)
# Adding two strings joins them, and so does adding two of Stim's Pauli strings.
_JOIN = re.compile(r"""(?<=[IXYZ_0-9])["']\)? *+\+ *+\(?["'](?=[IXYZ_01])""")
_CONTAINER = re.compile(
    r"(?i)array|matrix|tensor|pauli|stab|code|frame|list|tuple|vector|string|sparse|tableau|group"
    r"|operator|int|bool|float|vstack|rbind|set$|^(?:c|mat|logical|display)$|gf2?$"
)


def respelled(line: str) -> tuple[str, str]:
    r"""Return a line in plain spelling, and what it said of its field, shape and unknown calls.

    >>> respelled(r"\overline{Z} &= Z^{\otimes 3} \\")
    ('Zbar &= ZZZ ¶', '')
    >>> respelled("Matrix(GF(2), 1, 2, [1, 0])")
    ('( [1, 0])', 'GF(2) shape=1,2')
    """
    if _PLAIN.fullmatch(line):
        return (_JOIN.sub("", line) if "+" in line else line), ""
    if "⊗" in line or "otimes" in line:
        line = _ONE_AS_FACTOR.sub(r"\1 I", line)
    if not line.isascii():
        line = unicodedata.normalize("NFKC", line.replace("𝟙", "I")).translate(_TYPOGRAPHY)
        line = line.replace("⋅", "*" if re.search("[XYZ]", line) else ".")
    if "\\" in line or "$" in line:
        line = line.replace("$.1", "w")
        for pattern, plain in _LATEX_RULES:
            line = pattern.sub(plain, line)
    facts = [found[0] for found in FIELD.finditer(line)]
    facts += [f"GF({order})" for order in _ORDER.findall(line)]
    facts += [f"shape={rows},{columns}" for rows, columns in _SHAPE.findall(line)]
    if found := _SIZES.search(line):
        sizes = re.findall("[0-9]+", found["sizes"])
        # A single size counts the rows in Sage, and the columns in Magma.
        sage = found["name"] == "matrix" or re.search("[^:]=", line[: found.start()])
        shape = [*sizes, "-1"] if sage else ["-1", *sizes][-2:]
        facts += [f"shape={','.join(shape[:2])}"] * bool(sizes)
        line = line[: found.start()] + "(" * (")" not in found["sizes"]) + line[found.end() :]
    line = BRACKETS.sub(lambda m: "" if 1 < int(m[1]) >= int(m[2]) else m[0], line)
    line = _SHAPE.sub("", FIELD.sub("", line))
    for pattern, plain in _GENERAL_RULES:
        line = pattern.sub(plain, line)
    facts += [
        f"call={name}" for name in _CALL.findall(line) if name and not _CONTAINER.search(name)
    ]
    return _JOIN.sub("", _CALL.sub("", line)), " ".join(facts)
