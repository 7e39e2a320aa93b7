"""Random models: mutants of the shipped ones, and new ones written from the grammar."""

import re

from gts.system.operations import REAL_FUNCTIONS
from tests.support import ROOT, SHARED

TOKEN = re.compile(r'//[^\n]*|"(?:[^"\\\n]|\\.)*"|\d+\.?\d*(?:e-?\d+)?|\w+|:=:?|[-=!<>.]=|->|\S')
NUMBERS = ["0", "1", "2", "3", "-1", "0.5", "0.0", "1e-320", "1e308", "1e18", "9223372036854775807"]
ODD = [
    *NUMBERS,
    "[]",
    "[1, 2]",
    '""',
    '"a b"',
    "main",
    "owner",
    "time",
    "TRUE",
    "(1 / 0)",
    "²",
    "٣",
]
FUNCTIONS = {
    1: ["abs", "floor", "ceil", *REAL_FUNCTIONS],
    2: ["pow", "atan2", "mod", "min", "max", "sum", "median"],
    3: ["min", "max", "sum", "median"],
}


def seeds():
    files = [*ROOT.glob("models/**/*.gts"), *ROOT.glob("stdlib/*.gts"), *SHARED.glob("altarica/*")]
    return [(path, tokens(path.read_text("utf-8", "replace"))) for path in sorted(files)]


def tokens(text):
    return [token for token in TOKEN.findall(text) if not token.startswith("//")]


def mutant(random, own, other):
    """Most changes put like for like, so that many mutants get past the parser."""
    words = list(own)
    for _ in range(random.choice([1, 1, 2, 3])):
        i, j = random.randrange(len(words)), random.randrange(len(other))
        like = random.choice([str.isidentifier, lambda word: word[0].isdigit()])
        places = [k for k, word in enumerate(words) if like(word)] or [i]
        how = random.randrange(8)
        if how < 3:
            words[random.choice(places)] = words[random.choice(places)]
        elif how < 5:
            words[random.choice(places)] = random.choice(ODD)
        elif how == 5:
            words[i : i + random.randrange(3)] = other[j : j + random.randrange(4)]
        else:
            words[_statement(words, i)] = other[_statement(other, j)] * random.randrange(3)
        words = words or ["end"]
    return " ".join(words)


def _statement(words, at):
    ends = [i + 1 for i, word in enumerate(words) if word == ";"]
    return slice(
        max((e for e in ends if e <= at), default=0), min([e for e in ends if e > at] or [0])
    )


class Author:
    """Writes mostly sound models, with an absurd number now and then."""

    def __init__(self, random):
        self.random, self.pick = random, lambda *options: random.choice(options)

    def number(self, *usual):
        return self.pick(*(NUMBERS if self.random.random() < 0.04 else usual or ["0.5", "2", "3"]))

    def real(self, names, depth=2):
        def inner():
            return self.real(names, depth - 1)

        if depth <= 0:
            return self.pick(*names, *names, self.number(), "g[1]", "size(g)", "A[2][1]")
        count = self.pick(1, 2, 3)
        forms = [
            lambda: f"({inner()} {self.pick(*'+-*/')} {inner()})",
            lambda: f"(-{inner()})",
            lambda: f"{self.pick(*FUNCTIONS[count])}({', '.join(inner() for _ in range(count))})",
            lambda: f"(if {self.truth(names, depth - 1)} then {inner()} else {inner()})",
            lambda: f"lookup({inner()}, [{self.number('-1')}, 4], [{self.number()}, g[2]])",
            lambda: f"twice({inner()})",
            lambda: f"sum([g[i] * {inner()} for i in 1..size(g)])",
            lambda: f"#({self.truth(names, depth - 1)}, P.ok)",
            lambda: self.real(names, 0),
        ]
        if "time" in names:
            forms += [
                lambda: (
                    f"delay({inner()}, {self.number('0.2', '0.25', 'd', 'n', '0')}, "
                    f"{self.number('0', 'd')})"
                ),
                lambda: f"hold({inner()}, {self.truth(names, depth - 1)})",
                lambda: f"noise({self.number('0.2', 'd', 'n')})",
            ]
        return self.pick(*forms)()

    def truth(self, names, depth=1):
        if depth <= 0:
            return self.pick("P[1].ok", "not P[2].ok", "m == BAD", "all(P.ok)", "true", "f")
        if self.pick(True, False):
            return f"({self.truth(names, depth - 1)} {self.pick('and', 'or', '==')} (not f))"
        return f"({self.real(names, depth - 1)} {self.pick('<', '>=', '==')} {self.real(names, 0)})"

    def law(self, *more):
        a, b = self.number("0.1", "0.3"), self.number("1", "2")
        laws = ["uniform", "normal", "lognormal", "Weibull"]
        forms = f"exponential({a})", f"triangular({a}, {b}, 3)", f"{self.pick(*laws)}({a}, {b})"
        return self.pick(*forms, *more)

    def model(self):
        pick, number, plain, moving = (
            self.pick,
            self.number,
            ["n"],
            ["x", "time", "n", "d", "P[1].s"],
        )
        subject = self.real(["x", "y", "time"], pick(0, 1))
        metric = pick(f"deviation({subject}) >", f"highest({subject}) >", f"lowest({subject}) <")
        bounds = pick("", f", lower = -{number()}, upper = {number('5', 'd')}", ", valid = [-1, 9]")
        return f"""domain Mode {{GOOD, BAD}} operator Real twice(Real v) v + v end
        class Part parameter Real k = [1, 2]; require(size(k) > {number("0")}, "short");
          Boolean ok (init = true); signal s;
          event fail (delay = {self.law("Dirac(1)", "constant(0.1)")});
          transition fail: ok -> ok := false;
          dynamics der(s) := (if ok then 0 else k[1]) - s; end
        block B parameter Real g = [{number()}, {number()}]; parameter Real A = [[1, 2], g];
          parameter Real d = {self.law(*["0.3"] * 4, "normal(0.3, 1, 0.1, 1)")};
          Part P[{number("2")}] {pick("", "(k = g)", "(k = A[1])")}; Mode m (init = GOOD);
          Integer n (init = {number("1")}); Boolean f (reset = false); Real r (reset = 0);
          event e (delay = {self.law()}); event both (delay = exponential({number("1e-3", "n")}));
          signal x (start = {number("0", "1", "d")}{bounds}); signal y;
          flight F (duration = {number("1", "2")}, step = {number("0.05", "0.1")},
            injectAt = {number("0", "0.5")}, method = {pick("RK4", "HEUN", "EULER")},
            seed = {number("0")}, stable = {pick("true", "false")});
          transition e: m == GOOD -> {{ m := BAD; n := {number("2", "n + 1")}; }}
            both: {pick(*"!?")}P.fail {pick(*"&|")} {pick(*"!?")}e;
          assertion f := m == BAD or not P[1].ok;
          if {self.truth(plain)} then r := {self.real(plain, 1)};
          dynamics der(x) := {pick("y", self.real(moving, 1))} - x; y := {self.real(moving)};
          hazard H (time = {number()}) = {pick(f"{metric} {number()}", f"r > {number()}")};
          limit L {pick("", "(when = d > 0.2)", "(severity = MAJOR)")} = {metric} {number()};
          scenario S (faults = [e, P[2].fail], at = [{number("0.2", "d")}, {number("0.6")}],
            age = {number()}, exposure = {number()}, maxPerHour = {number("1e-3")});
        end"""
