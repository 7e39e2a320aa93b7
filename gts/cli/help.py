"""What `--help` prints: the commands by task, each with an example."""

from typing import Any, NamedTuple

from typer.core import TyperCommand, TyperGroup

from gts.cli.options import LIMITS


class Entry(NamedTuple):
    purpose: str
    example: str
    """What follows `gts COMMAND`, in a folder that `gts examples -o .` has filled."""


TASKS = {
    "Start": {
        "examples": Entry("List or copy the shipped models", "-o ."),
        "check": Entry("Find the errors in a model", "quadrotor.gts"),
        "step": Entry("Fire events by hand", "cooling.gts"),
        "report": Entry("Every analysis, as one page", "quadrotor.gts -o report.html"),
    },
    "Find what causes a hazard": {
        "cutsets": Entry("Minimal cut sets", "quadrotor.gts --max-order 2"),
        "sequences": Entry("Ordered paths to it", "cooling.gts"),
        "tree": Entry("Its fault tree", "quadrotor.gts -o tree.svg"),
        "fmea": Entry("Failure modes and effects", "quadrotor.gts -o fmea.xlsx"),
        "importance": Entry("What matters most", "quadrotor.gts"),
    },
    "Find how likely it is": {
        "probability": Entry("Exact, or true bounds", "quadrotor.gts --time 22min,1"),
        "simulate": Entry("Monte Carlo", "workshop.gts --time 1000"),
        "lifetime": Entry("Laws of the time until it", "cooling.gts --runs 2000"),
        "fit": Entry("Laws of your own data", "times.csv"),
    },
    "Judge a design": {
        "verify": Entry("Hazards against requirements", "cooling.gts"),
        "compare": Entry("Designs side by side", "multirotor/*rotor.gts"),
        "fha": Entry("Severity of failure conditions", "fha/yaw-damper.toml"),
    },
    "Fly": {
        "controllability": Entry("Rotor failures survived", "PPNNPN"),
        "fly": Entry("One flight with faults", "fbw/lu.gts --fault Left.Surface.trailing"),
        "flighttest": Entry("Many flights, by clause", "flighttest/engine-out.gts"),
    },
    "Convert": {
        "draw": Entry("The architecture as a picture", "quadrotor.gts -o parts.svg"),
        "network": Entry("A model from a matrix or diagram", "wiring.csv -o model.gts"),
        "flatten": Entry("The flat model", "quadrotor.gts"),
        "export": Entry("A Markov chain for PRISM", "workshop.gts -o model.prism"),
    },
    "Set up": {
        "completion": Entry("Tab completion for a shell", "bash"),
        "editors": Entry("Syntax files for editors", ""),
    },
}
ENTRIES = {name: entry for commands in TASKS.values() for name, entry in commands.items()}


class Overview(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        name_width = max(map(len, ENTRIES))
        purpose_width = max(len(entry.purpose) for entry in ENTRIES.values())
        for task, commands in TASKS.items():
            with formatter.section(task):
                for name, (purpose, example) in commands.items():
                    start = f"  {name:{name_width}}  {purpose:{purpose_width}}"
                    formatter.write(f"{start}  gts {name} {example}".rstrip() + "\n")
        formatter.write("\n'gts COMMAND --help' lists a command's options.\n")


class Command(TyperCommand):
    """Sets the limits apart, since few users ever need them."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": [], "Limits": []}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if record and parameter.name in LIMITS:
                text = f"{LIMITS[parameter.name]}: {parameter.default:,}"
                sections["Limits"].append((record[0], text))
            elif record and parameter.param_type_name == "argument":
                sections["Arguments"].append(
                    (_placeholder(parameter), getattr(parameter, "help", ""))
                )
            elif record:
                sections["Options"].append(record)
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)
        with formatter.section("Example"):
            formatter.write_text(f"gts {self.name} {ENTRIES[str(self.name)].example}")

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [p for p in self.get_params(ctx) if p.param_type_name == "argument"]
        return [
            *(_placeholder(p) if p.required else f"[{_placeholder(p)}]" for p in arguments),
            "[OPTIONS]",
        ]


def _placeholder(argument: Any) -> str:
    return str(argument.metavar or argument.name.upper())
