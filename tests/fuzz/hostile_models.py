"""Models made to exhaust a machine. As a script, it tries each under a cap on memory."""

import resource
import sys

import gts
from tests.support import model_of

DEEP, LEVELS = 500, 60
STATE = "Boolean b (init = true); Real r (init = 1); event e; transition e: b -> b := false;"


def block(body, head=""):
    return f"{head} block B {STATE} {body} end"


def chain(link, count=LEVELS):
    """`link` for each level, in which `@` is the level and `$` the next."""
    return " ".join(link.replace("@", str(i)).replace("$", str(i + 1)) for i in range(count))


def nest(before, core, after="", count=DEEP):
    return before * count + core + after * count


def real(expression, head=""):
    return block(f"observer Real o = {expression};", head)


def flown(body, equation="0", flight="duration = 1, step = 0.5"):
    return block(f"""flight F ({flight}); signal x; {body}
        dynamics der(x) := {equation}; hazard H = highest(x) > 1;""")


def doubled(body, core="x"):
    head = chain(f"operator Real f@(Real x) {body} end")
    return real("f0(r)", f"{head} operator Real f{LEVELS}(Real x) {core} end")


def lists(link, last, count=LEVELS):
    return block(f"{chain(link, count)} parameter Real p{count} = {last};")


def events(link):
    return block(f"{chain('event e@;', LEVELS + 1)} {chain(link)} e{LEVELS}: b -> b := false;")


LONG = "duration = 4e3, step = 1"
REFUSED = {
    "minus": real(nest("-", "r")),
    "quotients": real("r" + " / r" * DEEP),
    "calls": real(nest("abs(", "r", ")")),
    "lists": real(f"sum({nest('[', 'r', ']')})"),
    "comprehensions": real(f"sum({nest('[', 'r', ' for i in 1..1]')})"),
    "indices": block(f"parameter Integer a = [1]; observer Real o = {nest('a[', '1', ']', 2000)};"),
    "sizes": real(nest("size(", "r", ")")),
    "conditions": real(nest("if b then ", "r", " else 0")),
    "switches": real(nest("switch { case b: ", "r", " default: 0 }")),
    "ifs": block(f"e: b -> {nest('if b then ', 'skip;')}"),
    "loops": block(f"assertion {nest('for i in 1..1 do ', 'skip;')}"),
    "requirements": block(nest("for i in 1..1 do ", 'require(true, "");', count=DEEP)),
    "transitions": block(nest("e: b -> ", "skip;")),
    "joints": block(f"event f; f: {nest('(!e & ', '!e', ')')};"),
    "packages": nest("package P ", "", "end ") + block(""),
    "bases": block("C0 c;", chain("class C@ extends C$; end", DEEP) + f" class C{DEEP} end"),
    "dotted names": block(f"Boolean {nest('a.', 'a', count=DEEP)} (init = true);"),
    "dimensions": block(f"Boolean a{'[1]' * DEEP} (init = true);"),
    "delays": flown("", nest("delay(", "x", ", 1)")),
    "list of itself": block("parameter Real p = [p];"),
    "list sized by itself": block("parameter Real p = [1 for i in 1..size(p)];"),
    "lists of lists": lists("parameter Real p@ = [p$];", "[1]", DEEP),
    "doubling lists": lists("parameter Real p@ = [p$, p$];", "[1]"),
    "doubling draws": lists("parameter Real p@ = p$ * p$ + 1;", "uniform(0, 1)"),
    "doubling arguments": doubled("f$(x + x)"),
    "doubling calls": doubled("f$(x) + f$(x)"),
    "doubling constants": doubled("f$(1) + f$(2)", "1"),
    "doubling lookups": real(nest("lookup(", "r", ", [0, 1, 2], [0, 1, 0])", LEVELS)),
    "doubling loops": block(f"assertion {nest('for i in 1..2 do ', 'skip;', count=LEVELS)}"),
    "doubling comprehensions": real(f"sum({nest('[', 'r', ' for i in 1..2]', LEVELS)})"),
    "doubling clones": block(
        f"block c{LEVELS} end " + chain("block c@ clones main.c$ as a; clones main.c$ as b; end")
    ),
    "doubling arrays": block("C0 c;", chain("class C@ C$ c[1 + 1]; end") + f" class C{LEVELS} end"),
    "doubling second names": block(
        f"block a block n[2] end embeds main.a as m[2]; Real v (init = 0); end "
        f"observer Real o = sum(a{'.m' * LEVELS}.v);"
    ),
    "array of itself": block(
        "embeds a as a[1..1]; Real a[2..2] (init = 0); observer Real o = sum(a);"
    ),
    "doubling alternatives": events("e@: !e$ | !e$;"),
    "doubling parts": events("e@: !e$ & !e$;"),
    "doubling options": events("e@: ?e$ & ?e$;"),
    "product of alternatives": block(f"event f; f: {' & '.join(['(!e | !e)'] * LEVELS)};"),
    "wide alternatives": block(f"event f, g[9000]; f: !g & {' & '.join(['(!e | !e)'] * 14)};"),
    "one value for many": block(
        "Real a[9000] (reset = 0); assertion a := sum([r for i in 1..9000]);"
    ),
    "one condition for many": block(
        "Real a[9000] (reset = 0); assertion if all([b for i in 1..9000]) then a := 1;"
    ),
    "vast range": block("Real a[-9000000000000000000..9000000000000000000] (init = 0);"),
    "vast names": block(f"Real {'a' * 100_000}[9000] (init = 0);"),
    "vast empty array": block("Real a[9000][9000][9000][0] (init = 0);"),
    "vast steps": flown("", flight="duration = 1e300, step = 1e-300"),
    "vast delay memory": flown("", "sum([delay(x, 3e3 + i) for i in 1..10])", LONG),
    "vast record": flown("signal s[30] (valid = [0, 1], reset = 0);", "sum(s)", LONG),
    "vast equations": flown("", "sum([sin(x + i) for i in 1..300])"),
    "vast median": flown("", "median([x + i for i in 1..5000])"),
}


def outcome(text, limits):
    try:
        model = model_of(text, limits=limits)
        model.flatten()
        if "flight" in text:
            model.fly()
    except gts.GtsError as error:
        return f"refused: {error.diagnostics[-1].message[:80]}"
    return "accepted"


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
    for name, text in REFUSED.items():
        print(name, outcome(text, gts.Limits(max_size=int(sys.argv[1]))), sep="\t", flush=True)
