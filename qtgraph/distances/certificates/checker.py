"""Checks a certificate of distance:  python check.py FILE [CODE.txt]

It needs only Python 3.10, and uses numba if that is there. qtgraph's docs/certificates.md has the
format and the argument. What a certificate says is tested here, or changes only the time taken.

A *letter* is an error of weight one. A *word* is a set of letters, kept as the bits of an integer,
and so is a *row*. A word violates a row if the two share an odd number of letters. A word is
*logical* if it violates no check and some logical row. The distance is the least size of one.
"""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from importlib import import_module
from itertools import accumulate, chain
from operator import xor
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = "qtgraph certificate 1"
BARRED = 1 << 40  # Taken off a letter's count while the letter may not be added.
WHOLE = 1 << 30  # One letter, in the units in which parts of a letter are added up.
PAUSE = 1 << 22  # A search returns to Python after this many steps, so that Ctrl-C works.
Json = dict[str, Any]


class RejectedError(Exception):
    """The certificate does not prove what it claims."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise RejectedError(complaint)


def word_of(letters: Sequence[int], size: int) -> int:
    valid = all(type(letter) is int and 0 <= letter < size for letter in letters)
    require(valid and len(set(letters)) == len(letters), "a letter is unknown or repeated")
    return sum(1 << letter for letter in letters)


def letters_of(word: int) -> list[int]:
    return [one.start() for one in re.finditer("1", bin(word)[::-1])]


def violates(word: int, rows: list[int]) -> bool:
    return any((word & row).bit_count() % 2 for row in rows)


def transposed(lists: Iterable[Iterable[int]], size: int) -> list[list[int]]:
    """For each number below `size`, the lists that hold it."""
    holders: list[list[int]] = [[] for _ in range(size)]
    for index, numbers in enumerate(lists):
        for number in numbers:
            holders[number].append(index)
    return holders


def dependencies(vectors: Iterable[int]) -> list[int]:
    """A basis of the sets of vectors with sum 0. The last vector of each set is in no other."""
    pivots: dict[int, tuple[int, int]] = {}
    found = []
    for index, vector in enumerate(vectors):
        used = 1 << index
        while pivot := pivots.get(vector.bit_length()):
            vector, used = vector ^ pivot[0], used ^ pivot[1]
        if vector:
            pivots[vector.bit_length()] = vector, used
        else:
            found.append(used)
    return found


def spans(rows: list[int], others: list[int]) -> bool:
    """Whether each of the others is a sum of rows."""
    return sum(used >> len(rows) > 0 for used in dependencies(rows + others)) == len(others)


def kernel(rows: list[int], order: Sequence[int], size: int) -> list[int]:
    """A basis of the words on these letters that violate no row. Bit i stands for order[i]."""
    columns = transposed(map(letters_of, rows), size)
    return dependencies(sum(1 << row for row in columns[letter]) for letter in order)


class Problem(NamedTuple):
    size: int
    checks: list[int]
    logicals: list[int]

    def same_as(self, other: "Problem") -> bool:
        return self.size == other.size and all(
            spans(a.checks, b.checks) and spans(a.checks + a.logicals, b.logicals)
            for a, b in ((self, other), (other, self))
        )

    def moved(self, image: list[int]) -> "Problem":
        """The problem in which each letter a is called image[a]."""
        require(word_of(image, self.size) + 1 == 1 << self.size, "a map is not a permutation")
        sets = (map(letters_of, rows) for rows in (self.checks, self.logicals))
        checks, logicals = ([sum(1 << image[a] for a in row) for row in rows] for rows in sets)
        return Problem(self.size, checks, logicals)


def read_problem(text: list[str], only: str | None) -> tuple[Problem, str]:
    """Read a code or a model from its lines. Return its problem, and a description."""
    lines = [line for raw in text if (line := raw.strip()) and not line.startswith("#")]
    require(lines, "the code has no lines")
    if all(re.fullmatch("[+-]?[IXYZ_]+", line) for line in lines):
        return read_paulis([line.lstrip("+-") for line in lines], only)
    if all(re.fullmatch("L?[01]+", line) for line in lines):
        n = len(lines[0].lstrip("L"))
        require(all(len(line.lstrip("L")) == n for line in lines), "the rows differ in length")
        require(only is None, "a classical code has no restriction")
        checks = [int(line[::-1], 2) for line in lines if line[0] != "L"]
        logicals = [int(line[:0:-1], 2) for line in lines if line[0] == "L"]
        return Problem(n, checks, logicals or [1 << a for a in range(n)]), f"classical, {n} bits"
    rows: dict[str, int] = defaultdict(int)
    errors = [line for line in lines if not re.match(r"(detector|logical_observable)\b", line)]
    for letter, line in enumerate(errors):
        error = re.fullmatch(r"error(?:\[[^]]*])?\(([0-9.e+-]+)\)((?: +(?:[DL][0-9]+|\^))*)", line)
        if not error:
            raise RejectedError(f"{line[:40]!r} is not a line of a code or of a flattened model")
        for kind, number in re.findall("([DL])([0-9]+)", error[2] if float(error[1]) else ""):
            rows[f"{kind}{int(number)}"] ^= 1 << letter
    checks = [row for name, row in rows.items() if name[0] == "D"]
    logicals = [row for name, row in rows.items() if name[0] == "L" and only in (None, name)]
    return Problem(len(errors), checks, logicals), f"model, {len(errors)} faults"


def read_paulis(lines: list[str], only: str | None) -> tuple[Problem, str]:
    """Letters q, n + q and 2n + q are X, Z and Y on qubit q. The lines generate the gauge group."""
    n = len(lines[0])
    require(all(len(line) == n for line in lines), "the Pauli strings differ in length")

    def anticommuting(words: Iterable[int]) -> list[int]:
        parts = (divmod(word, 1 << n) for word in words)
        return [z | x << n | (x ^ z) << 2 * n for z, x in parts]

    def commuting_with(words: list[int]) -> list[int]:
        return kernel(anticommuting(words), range(2 * n), 3 * n)

    bits = {"X": 1, "Z": 1 << n, "Y": 1 << n | 1}
    gauge = [sum(bits[a] << q for q, a in enumerate(line) if a in bits) for line in lines]
    # An operator is in the gauge group exactly if it commutes with all of these.
    bare = commuting_with(gauge)
    stabilizers = commuting_with(gauge + bare)
    k = (len(bare) - len(stabilizers)) // 2
    logicals = bare if k else [1 << bit for bit in range(2 * n)]
    require(only in (None, "X", "Z", "Y"), "the restriction is not X, Y or Z")
    kept = (1 << n) - 1 << n * "XZY".index(only) if only else -1
    checks, logicals = ([row & kept for row in anticommuting(w)] for w in (stabilizers, logicals))
    kind = "stabilizer" if len(stabilizers) + k == n else "subsystem"
    return Problem(3 * n, checks, logicals), f"quantum {kind} code, [[{n},{k}]]"


def doubled(code: Problem) -> Problem:
    """Write a Pauli operator as its X part, its Z part and their sum. That doubles its weight."""
    n = code.size // 3
    checks, logicals = ([row % (1 << 2 * n) for row in rows] for rows in code[1:])
    return Problem(3 * n, checks + [(1 | 1 << n | 1 << 2 * n) << q for q in range(n)], logicals)


def merged(size: int, checks: list[list[int]], logicals: list[list[int]]) -> Problem:
    """The problem with these rows, and a letter for each distinct column that is not zero."""
    columns = dict.fromkeys(map(tuple, filter(None, transposed(checks + logicals, size))))
    lists = transposed(columns, len(checks) + len(logicals))
    rows = [word_of(row, len(columns)) for row in lists]
    return Problem(len(columns), rows[: len(checks)], rows[len(checks) :])


class Engine(NamedTuple):
    """How the inner loops, `grow` and `sums`, run: as they stand, or compiled."""

    compiled: Callable[..., Any] = lambda function: function
    array: Callable[[list[int], str], Any] = lambda numbers, _type: numbers
    report: Callable[[int], object] = lambda _steps: None

    def table(self, lists: Sequence[Sequence[int]]) -> Any:
        """Pack lists into one array t, in which list i is t[t[i] : t[i + 1]]."""
        starts = accumulate(map(len, lists), initial=len(lists) + 1)
        return self.array([*starts, *chain.from_iterable(lists)], "uint32")

    def refute(self, found: Any, path: Any, words: list[int], problem: Problem, most: int) -> None:
        """Test each word that a loop yields, which is a sum of `words` and violates no check."""
        for length, steps in found:
            self.report(steps)
            word = reduce(xor, [words[at] for at in path[:length]], 0)
            if 0 < word.bit_count() <= most:
                require(not violates(word, problem.logicals), "a part has a lighter logical word")


def search_graph(problem: Problem, most: int) -> None:
    """Each letter is an edge between its checks, or to a boundary. A lightest word is a cycle."""
    checks, classes = (transposed(map(letters_of, rows), problem.size) for rows in problem[1:])
    require(all(len(ends) <= 2 for ends in checks), "a letter of a graph has more than two checks")
    edges: dict[int, list[tuple[int, int]]] = defaultdict(list)
    sources, boundary = set(), -1
    for ends, rows in zip(checks, classes, strict=True):
        first, second = [*ends, boundary, boundary][:2]
        flips = sum(1 << row for row in rows)
        edges[first].append((second, flips))
        edges[second].append((first, flips))
        sources.update([second] if flips else [])
    for source in sources:
        queue, reached = [source], {source: (0, 0)}
        for vertex in queue:
            steps, flipped = reached[vertex]
            for other, flips in edges[vertex] if 2 * steps < most else ():
                if other not in reached:
                    reached[other] = steps + 1, flipped ^ flips
                    queue.append(other)
                elif reached[other][1] != flipped ^ flips:
                    require(steps + reached[other][0] >= most, "a part has a lighter logical word")


def moves_from(root: int, size: int, symmetries: list[list[int]]) -> list[list[int]]:
    """Products of symmetries: for each letter of the root's orbit, a few that take it there."""
    moves = [list(range(size))]
    by_image = {root: moves[:]}
    for move in moves:
        for symmetry in symmetries:
            alike = by_image.setdefault(symmetry[move[root]], [])
            if len(alike) < 4 and (product := [symmetry[a] for a in move]) not in alike:
                alike.append(product)
                moves.append(product)
    return moves[1:]


def orbits(size: int, symmetries: list[list[int]]) -> list[list[int]]:
    found, seen = [], set()
    for first in range(size):
        if first not in seen:
            found.append(orbit := [first])
            seen.add(first)
            for letter in orbit:
                orbit += (fresh := sorted({symmetry[letter] for symmetry in symmetries} - seen))
                seen.update(fresh)
    return sorted(found, key=len, reverse=True)


def search_clusters(problem: Problem, most: int, part: Json, engine: Engine) -> None:
    """Grow words from one letter of each orbit. Then no lightest word meets that orbit."""
    size, supports, symmetries = problem.size, part["stabilizers"], part["symmetries"]
    members = [letters_of(row) for row in problem.checks]
    rows_of = transposed(members + [letters_of(row) for row in problem.logicals], size)
    columns = [sum(1 << row for row in rows) for rows in rows_of]
    for support in supports:
        harmless = word_of(support, size) and not reduce(xor, [columns[a] for a in support])
        require(harmless, "a stabilizer is outside the group")
    checks_of = transposed(members, size)
    tables = tuple(map(engine.table, (checks_of, members, transposed(supports, size), supports)))
    longest = max(size, len(members), len(supports), most) + 2
    state = tuple(engine.array([0] * longest, "int64") for _ in range(10))
    reach, words = max(map(len, checks_of), default=0), [1 << letter for letter in range(size)]
    for orbit in orbits(size, symmetries):
        if any(columns[letter] >> len(members) for letter in orbit):
            moves = moves_from(orbit[0], size, symmetries) if symmetries else []
            moves_to = engine.table(transposed([[move[orbit[0]]] for move in moves], size))
            images = engine.array(list(chain.from_iterable(moves)), "uint32")
            found = engine.compiled(grow)(orbit[0], most, reach, tables, moves_to, images, state)
            engine.refute(found, state[0], words, problem, most)
            for letter in orbit:
                state[1][letter] = -BARRED


def grow(
    letter: int, most: int, reach: int, tables: Any, moves_to: Any, images: Any, state: Any
) -> Iterator[tuple[int, int]]:
    """Extend one letter in every way. Yield the length of each path that violates no check.

    A letter is *barred* once it is known that no lightest logical word of at most `most` letters
    contains both it and the path. The letters of the path are barred too, as they are used up.
    """
    checks_of, members, stabilizers_of, supports = tables
    # clears: for each letter, how many violated checks it has; negative while it is barred.
    # trail[:top]: the barred letters. trail[tried[j] : marks[j]] were tried in place of path[j].
    # violated[:count]: the violated checks. place: for each check, its index there plus 1, or 0.
    # covered, allowed: for each stabilizer, how many of its letters the word has, and may have.
    path, clears, chosen, trail, tried, marks, violated, place, covered, allowed = state
    size = checks_of[0] - 1

    def bar(letter: int, top: int) -> int:
        free = int(clears[letter] >= 0)
        trail[top] = letter
        clears[letter] -= BARRED * free
        return top + free

    def flip(letter: int, count: int) -> int:
        chosen[letter] ^= 1
        for at in range(checks_of[letter], checks_of[letter + 1]):
            check = checks_of[at]
            change = -1 if place[check] else 1
            count += change
            if change > 0:
                violated[count - 1], place[check] = check, count
            else:
                violated[place[check] - 1], place[violated[count]] = violated[count], place[check]
                place[check] = 0
            for entry in range(members[check], members[check + 1]):
                clears[members[entry]] += change
        return count

    depth = top = count = steps = 0
    while True:
        alive = True
        if letter < 0:  # No lightest word contains the path. Its last letter goes but stays barred.
            depth -= 1
            count = flip(path[depth], count)
            for at in range(stabilizers_of[path[depth]], stabilizers_of[path[depth] + 1]):
                covered[stabilizers_of[at]] -= 1
            while top > marks[depth] + 1:
                top -= 1
                clears[trail[top]] += BARRED
            if depth == 0:
                break
            if steps > PAUSE:
                yield 0, steps
                steps = 0
        else:
            # A lightest word has at most half of a stabilizer, or their sum would be lighter. With
            # exactly half, the sum is as light, so it cannot hold a letter that is barred already.
            for at in range(stabilizers_of[letter], stabilizers_of[letter + 1]):
                one, tie = stabilizers_of[at], False
                if not covered[one]:
                    for entry in range(supports[one], supports[one + 1]):
                        tie |= clears[supports[entry]] < 0
                    allowed[one] = (int(supports[one + 1] - supports[one]) - int(tie)) // 2
            path[depth], marks[depth] = letter, top
            depth, top, count = depth + 1, bar(letter, top), flip(letter, count)
            for at in range(stabilizers_of[letter], stabilizers_of[letter + 1]):
                one = stabilizers_of[at]
                covered[one] += 1
                if covered[one] == allowed[one]:
                    for entry in range(supports[one], supports[one + 1]):
                        top = bar(supports[entry], top)
            # If the image of path[:j] is in the path, bar the images of the letters tried after it.
            for index in range(depth):
                for at in range(moves_to[path[index]], moves_to[path[index] + 1]):
                    start, new = moves_to[at] * size, index == depth - 1
                    for j in range(1, depth):
                        if new or j == depth - 1:
                            for entry in range(tried[j], marks[j]):
                                alive &= not chosen[images[start + trail[entry]]]
                                top = bar(images[start + trail[entry]], top)
                        if not chosen[images[start + path[j]]]:
                            break
                        new |= images[start + path[j]] == letter
            tried[depth] = top
            if count == 0:  # If this word is not logical, no lightest word contains it.
                yield depth, 0

        # A violated check costs 1/h letters, if none of its free letters clears more than h.
        spare, fewest, branch = (most - depth) * WHOLE, BARRED * size, -1
        for index in range(count if alive else 0):
            check, best, free = violated[index], 0, 0
            for entry in range(members[check], members[check + 1]):
                best = max(best, clears[members[entry]])
                free += int(clears[members[entry]] > 0)
            steps += members[check + 1] - members[check]
            spare -= WHOLE // best if free else spare + 1
            if spare < 0:
                branch = -1
                break
            if free * WHOLE + best < fewest:
                fewest, branch = free * WHOLE + best, check
        # The word has one more letter of that check. Take the one that leaves the fewest violated.
        letter, fewest, steps = -1, BARRED, steps + 50
        if branch >= 0:
            for entry in range(members[branch], members[branch + 1]):
                other = members[entry]
                left = count + int(checks_of[other + 1] - checks_of[other]) - 2 * clears[other]
                if left > (most - depth - 1) * reach:
                    top = bar(other, top)
                elif left < fewest:
                    letter, fewest = other, left
    yield 0, steps


def add_cover(cover: list[Fraction], information: set[int], groups: list[list[int]]) -> None:
    """Add, for each letter, the share of its images that lie in an information set."""
    for orbit in groups:
        share = Fraction(len(information.intersection(orbit)), len(orbit))
        for letter in orbit:
            cover[letter] += share


def search_information_sets(problem: Problem, most: int, part: Json, engine: Engine) -> None:
    """List the words with few letters in each set. A light word has an image among them."""
    size, needed = problem.size, 0
    groups, cover = orbits(size, part["symmetries"]), [Fraction(0)] * size
    for order, few in part["information_sets"]:
        require(word_of(order, size) + 1 == 1 << size, "an order is not a permutation")
        require(type(few) is int and few >= 0, "a number of letters is not a whole number")
        basis = kernel(problem.checks, order, size)
        # Each basis word has its last letter to itself. These letters are the information set.
        add_cover(cover, {order[word.bit_length() - 1] for word in basis}, groups)
        outside = [(word ^ 1 << word.bit_length() - 1) % (1 << 60) for word in basis]
        path, partial = (engine.array([0] * (len(basis) + 1), "int64") for _ in range(2))
        found = engine.compiled(sums)(engine.array(outside, "int64"), few, most, path, partial)
        words = [sum(1 << order[at] for at in letters_of(word)) for word in basis]
        engine.refute(found, path, words, problem, most)
        needed += few + 1
    enough = sum(sorted(cover, reverse=True)[:most]) < needed
    require(enough, "the information sets leave out some light words")


def sums(outside: Any, few: int, most: int, path: Any, partial: Any) -> Iterator[tuple[int, int]]:
    """Yield the sums of at most `few` basis words that may be light, judged by 60 other letters."""
    depth = row = steps = 0
    while depth or (row < len(outside) and few):
        if depth == few or row == len(outside):
            depth, row = depth - 1, path[depth - 1] + 1
            continue
        bits = partial[depth + 1] = partial[depth] ^ outside[row]
        path[depth], depth, row, steps = row, depth + 1, row + 1, steps + 3
        bits -= bits >> 1 & 0x555555555555555  # Count the ones in 2, 4 and 8 bits, then in all.
        bits = (bits & 0x333333333333333) + (bits >> 2 & 0x333333333333333)
        bits = (bits + (bits >> 4) & 0xF0F0F0F0F0F0F0F) * 0x101010101010101 >> 56 & 127
        if depth + bits <= most or steps > PAUSE:
            yield depth, steps
            steps = 0
    yield 0, steps


def prove(problem: Problem, lower: int, part: Json, engine: Engine) -> None:
    """Show that no logical word has fewer than `lower` letters, so at most `most` of them."""
    for image in part["symmetries"]:
        require(problem.moved(image).same_as(problem), "a symmetry does not preserve the problem")
    even = spans(problem.checks, [(1 << problem.size) - 1])
    most = lower - 1 - (even and lower % 2 == 0)
    if part["search"] == "graph":
        search_graph(problem, most)
    elif part["search"] == "information sets":
        search_information_sets(problem, most, part, engine)
    elif most:
        require(part["search"] == "clusters", "the search is unknown")
        search_clusters(problem, most, part, engine)


def check(certificate: Json, code: list[str] | None, engine: Engine) -> str:
    """Raise an error unless the certificate is right. Return what it is about."""
    require(certificate["format"] == FORMAT, f"the format is not {FORMAT!r}")
    lower, upper, only = certificate["lower"], certificate["upper"], certificate["only"]
    whole, about = read_problem(certificate["input"], only)
    if code is not None:
        given, kind = read_problem(code, only)
        require(kind == about and given.same_as(whole), "the certificate is about another code")
    witness = word_of(certificate["witness"], whole.size)
    require(not violates(witness, whole.checks), "the witness violates a check")
    require(violates(witness, whole.logicals), "the witness is harmless")
    require(type(upper) is int and upper == witness.bit_count(), "the witness has another weight")
    require(type(lower) is int and 1 <= lower <= upper, "the lower bound is out of range")
    if certificate["doubled"]:
        require(about.startswith("quantum") and not only, "only a whole quantum code is doubled")
        whole, lower = doubled(whole), 2 * lower - 1
    # A logical word violates no check of any part, and some logical row of some part.
    parts, previous = certificate["parts"], None
    checks = [word_of(row, whole.size) for part in parts for row in part["checks"]]
    logicals = [word_of(row, whole.size) for part in parts for row in part["logicals"]]
    require(spans(whole.checks, checks), "a check of a part is not a sum of the given checks")
    require(spans(whole.checks + logicals, whole.logicals), "the parts have too few logical rows")
    for part in parts:
        problem = merged(whole.size, part["checks"], part["logicals"])
        if part["search"] == "as before":
            same = previous and problem.moved(part["map"]).same_as(previous)
            require(same, "a part is not the same as the one before it")
        else:
            prove(problem, lower, part, engine)
        previous = problem
    return about


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) in (1, 2), "usage: python check.py FILE [CODE.txt]")
        text, *code = (Path(name).read_text(encoding="utf-8-sig") for name in arguments)
        certificate, engine = json.loads(text), Engine()
        if certificate["seconds"] > 0.03:
            try:
                engine = Engine(cache(import_module("numba").njit), import_module("numpy").array)
            except ImportError:
                print("Without numba, this takes about 100 times as long.", flush=True)
        print(check(certificate, code[0].splitlines() if code else None, engine))
    except Exception as error:
        known = isinstance(error, RejectedError | OSError)
        print(f"not proved: {error if known else f'the file is malformed ({error!r})'}")
        return 1
    name = f"d({certificate['only']})" if certificate["only"] else "d"
    print(f"proved: {certificate['lower']} <= {name} <= {certificate['upper']}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
