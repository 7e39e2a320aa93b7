"""Diagrams from draw.io and GraphML."""

import base64
import zlib
from urllib.parse import quote

import pytest

import gts
from gts.network import network

DRAWIO = """<mxGraphModel><root><mxCell id="0"/><mxCell id="1" parent="0"/>
<mxCell id="g" value="Supply" style="swimlane" vertex="1" parent="1"/>
<mxCell id="a" value="&lt;b&gt;A&lt;/b&gt;:&amp;nbsp;Source&lt;div&gt;(lambda = 0.5)&lt;/div&gt;"
  style="html=1" vertex="1" parent="g"/>
<UserObject id="b" label="B" class="Source" lambda="0.5"><mxCell vertex="1" parent="g"/>
</UserObject>
<mxCell id="c" value="C: Block&#10;needs all" vertex="1" parent="1"/>
<mxCell id="e" edge="1" source="a" target="c" parent="1"/>
<mxCell id="l" value="out -&gt; in" style="edgeLabel" vertex="1" parent="e"/>
<mxCell id="f" style="startArrow=classic;endArrow=none" edge="1" source="c" target="b" parent="1"/>
<mxCell id="n" value="Note: a draft" style="text" vertex="1" parent="1"/>
<mxCell id="h" value="hazard Lost =&#10;not C.out" style="text" vertex="1" parent="1"/>
</root></mxGraphModel>"""
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:yed">
<key id="k" for="node" attr.name="class"/><key id="p" for="node" attr.name="parameters"/>
<key id="t" for="node" attr.name="label"/><graph edgedefault="directed">
<node id="g"><data key="y"><y:NodeLabel>Supply</y:NodeLabel></data><graph>
<node id="a"><data key="y"><y:NodeLabel>A: Source (lambda = 0.5)</y:NodeLabel></data></node>
<node id="B"><data key="k">Source</data><data key="p">lambda = 0.5</data></node></graph></node>
<node id="c"><data key="t">C: Block
needs in: all</data></node>
<node id="h"><data key="t">hazard Lost = not C.out</data></node>
<edge source="a" target="c"><data key="y"><y:EdgeLabel>in</y:EdgeLabel></data></edge>
<edge source="c" target="B"><data key="y"><y:Arrows source="standard" target="none"/></data></edge>
</graph></graphml>"""
MODEL = """\
include "blocks.gts";

block Plant
  Source A, B (lambda = 0.5);
  Block C;

  assertion
    C.in := A.out and B.out;

  hazard Lost = not C.out;
end
"""


@pytest.fixture
def convert(tmp_path):
    def run(text, **options):
        (tmp_path / "plant.xml").write_text(text, encoding="utf-8")
        return network(tmp_path / "plant.xml", include="blocks", name="Plant", **options)

    return run


def packed(text, cut=None):
    data = zlib.compress(quote(text).encode(), wbits=-15)[:cut]
    return f"<mxfile><diagram>{base64.b64encode(data).decode()}</diagram></mxfile>"


@pytest.mark.parametrize("text", [DRAWIO, packed(DRAWIO), GRAPHML], ids=["plain", "packed", "yed"])
def test_every_form_gives_the_same_model(convert, text):
    assert convert(text) == MODEL


def test_a_page_must_be_chosen(convert):
    text = f'<mxfile><diagram name="old"/><diagram name="new">{DRAWIO}</diagram></mxfile>'
    assert convert(text, sheet="new") == MODEL
    with pytest.raises(gts.GtsError, match="--sheet: old, new"):
        convert(text)


def test_compressed_pages_are_checked(convert):
    with pytest.raises(gts.LimitError, match="unpacks to too many bytes"):
        convert(packed(DRAWIO + " " * 9000), limits=gts.Limits(max_file_size=5000))
    with pytest.raises(gts.GtsError, match="damaged"):
        convert(packed(DRAWIO, cut=-20))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (' target="c"', "", "arrow 'e' from 'A': its head is attached to nothing"),
        ('source="a"', 'source="gone"', "arrow 'e' to 'C': its tail is attached to nothing"),
        ('source="a"', 'source="g"', "shape 'Supply': label it 'Name: Class'"),
        ("startArrow=classic;", "", "no direction"),
        ("out -", "otu -", "arrow 'e' from 'A' to 'C': 'A' (Source) has no output 'otu'; did"),
        ("C: Block", "C: Blok", "shape 'C: Blok': unknown class or type 'Blok'; did you mean"),
        ("C: Block", "A: Block", "two components named 'A'"),
        ('label="B"', 'label="B: Block"', "its property 'class' says 'Source'"),
        ('lambda="0.5"', 'lamda="0.5"', "did you mean 'lambda'?"),
        ('target="b"', 'target="a"', "linked to 'C.in' twice"),
        ("Note: a draft", "needs 2", "belongs to no shape or arrow"),
        ("hazard Lost", "hazzard Lost", "did you mean 'hazard'?"),
    ],
)
def test_bad_diagrams(convert, old, new, message):
    with pytest.raises(gts.GtsError) as caught:
        convert(DRAWIO.replace(old, new))
    assert message in str(caught.value)


def test_an_undirected_graph_is_refused(convert):
    with pytest.raises(gts.GtsError, match="no direction"):
        convert(GRAPHML.replace('"directed"', '"undirected"'))
