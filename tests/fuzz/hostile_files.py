"""Small files that ask for huge amounts of memory or time. Run it to try them under a cap."""

import base64
import io
import json
import tempfile
import zipfile
import zlib
from pathlib import Path

from gts import GtsError, Limits
from tests.readers import READERS, workbook

SECRET = "only-in-the-scratch-file"
LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
SHEET = "xl/worksheets/sheet1.xml"


def sheet(rows, before="", doctype="", method=zipfile.ZIP_DEFLATED):
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    text = f'{doctype}<worksheet xmlns="{space}">{before}<sheetData>{rows}</sheetData></worksheet>'
    model, saved = zipfile.ZipFile(io.BytesIO(workbook([["1"]]))), io.BytesIO()
    with zipfile.ZipFile(saved, "w", method) as archive:
        for name in model.namelist():
            archive.writestr(name, text if name == SHEET else model.read(name))
    return saved.getvalue()


def understated(data):
    """The same workbook, with a directory which claims that the sheet is tiny."""
    entry = data.rindex(b"PK\1\2", 0, data.rindex(SHEET.encode()))
    return data[: entry + 24] + (100).to_bytes(4, "little") + data[entry + 28 :]


def cell(place, value="1"):
    return f'<c r="{place}"><v>{value}</v></c>'


def page(text):
    packed = base64.b64encode(zlib.compress(text.encode(), wbits=-zlib.MAX_WBITS)).decode()
    return f"<mxfile><diagram>{packed}</diagram></mxfile>"


def shape(label, style=""):
    return (
        f'<mxGraphModel><mxCell id="a" vertex="1" style="{style}" value="{label}"/></mxGraphModel>'
    )


def tree(body):
    return f'<opsa-mef><define-fault-tree name="t">{body}</define-fault-tree></opsa-mef>'


def gate(formula):
    return tree(f'<define-gate name="g">{formula}</define-gate><define-basic-event name="e"/>')


def group(size, name="m"):
    members = "".join(f'<basic-event name="{name}{i}"/>' for i in range(size))
    factors = '<factor><float value="0.5"/></factor>' * (size - 1)
    return tree(
        f'<define-CCF-group name="g" model="MGL"><members>{members}</members>'
        f'<distribution><float value="0.1"/></distribution><factors>{factors}</factors>'
        "</define-CCF-group>"
    )


def markup_cases(secret):
    outside = f'<!ENTITY e9 SYSTEM "{secret.as_uri()}">'
    for name, root in ("open-psa", "opsa-mef"), ("drawio", "mxfile"), ("graphml", "graphml"):
        for entities in LAUGHS, outside:
            yield name, f"<!DOCTYPE a [{entities}]><{root}>&e9;</{root}>", "entity declarations"
        yield name, f'<!DOCTYPE a SYSTEM "{secret.as_uri()}"><{root}>&e9;</{root}>', "not defined"
        yield name, f"<{root}>" * 50_000, "nested too deeply"
    for entities in LAUGHS, outside:
        doctype = f"<!DOCTYPE a [{entities}]>"
        yield "drawio", page(f"{doctype}<a>&e9;</a>"), "entity declarations"
        yield "times", sheet(f"<row>{cell('A1', '&e9;')}</row>", doctype=doctype), "XML entities"
    attributes = " ".join(f'a{i}=""' for i in range(30_000))
    yield "open-psa", tree(f"<or {attributes}/>"), "too many attributes"
    yield "open-psa", "<opsa-mef>" + "<a/>" * 5_000_001, "--max-size"
    yield "drawio", page("<a>" + "<a/>" * 2_000_000), "unpacks to too many bytes"
    yield "drawio", shape("-&gt;" * 100_000 + " a b", "text"), "no components"
    copies = f'<object placeholders="1" a="{"x" * 100_000}" label="{"%a%" * 100_000}">'
    yield "drawio", f"<mxGraphModel>{copies}<mxCell/></object></mxGraphModel>", "placeholders"
    keys = "".join(f'<key id="k{i}"/><node id="n{i}"/>' for i in range(5_000))
    yield "graphml", f"<graphml>{keys}</graphml>", "no components"


def count_cases():
    yield "open-psa", group(40), "too many combinations"
    yield "open-psa", group(5_000), "too many combinations"
    yield "open-psa", group(16, "m" * 10_000), "too many combinations"
    yield "open-psa", gate(f'<atleast min="{10**17}"><event name="e"/></atleast>'), "never hold"
    yield "open-psa", gate(f'<atleast min="{"9" * 5000}"/>'), "a whole number"
    yield "open-psa", gate(f'<float value="{"1" * 200_000}x"/>'), "a finite number"
    yield "open-psa", tree(f'<define-component name="{"c" * 20_000}"/>'), "too long"
    yield "px4", "CA_ROTOR_COUNT 1e18", "a whole number"
    yield "px4", f"CA_ROTOR_COUNT {'1' * 200_000}x", "a plain number"
    yield "trace", f"fire e @ {'1' * 200_000}x", "is not a time"
    yield "times", f"time\n{'9' * 5000}", "must be finite"
    yield "study", f"format = {'9' * 5000}", "too many digits"
    yield "study", "a = " + "[" * 50_000, "nested too deeply"
    yield "study", "a = " + "{a = " * 50_000, "nested too deeply"
    yield "study", "a." * 50_000 + "a = 1", "nested too deeply"
    yield "study", "a." * 390 + "a = [" + "1," * 500_000 + "]", "--max-size"


def table_cases():
    bomb = sheet(" " * 8_000_000)
    yield "times", bomb, "unpacks to too many bytes"
    yield "times", understated(bomb), "damaged"
    yield "times", sheet("", method=zipfile.ZIP_BZIP2), "damaged"
    yield "times", sheet("<a>" * 50_000), "nested too deeply"
    yield "times", sheet("", '<dimension ref="A1:XFD1048576"/>'), "it is empty"
    yield "times", sheet(f'<row r="{10**12}">{cell("A1")}</row>'), "a row past the last"
    yield "times", sheet(f"<row>{cell('XFD1')}</row>" * 50_000), "--max-size"
    yield "times", sheet(f"<row>{cell('A1', '9' * 400)}</row>"), "damaged"
    yield "times", "a," * 3000 + "\n" + "1,\n" * 100_000, "--max-size"
    yield "times", "time\n" + "1" * 200_000, "a cell is too long"
    yield "times", "a" + "\u0301\u0323" * 30_000, "holds no numbers"
    for name in "matrix", "rotors", "px4", "trace", "script":
        yield name, "," * 5_000_000, "this line has more than"
    yield "trace", 'set "' + '\\"' * 100_000, "write this step as"
    yield "study", '\xa0"' + '\\"' * 100_000, "invalid TOML"


def unexpected(folder):
    """Each case that did not end in its message. The processor time bounds them together."""
    secret = folder / "secret.txt"
    secret.write_text(SECRET)
    for name, content, message in *markup_cases(secret), *count_cases(), *table_cases():
        path = folder / f"file{'.xlsx' if isinstance(content, bytes) else READERS[name].suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        try:
            said = f"accepted: {READERS[name].read(path, Limits())}"
        except GtsError as error:
            said = str(error)
        if message not in said or SECRET in said:
            yield [name, message, said[:300]]


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(list(unexpected(Path(scratch)))))
