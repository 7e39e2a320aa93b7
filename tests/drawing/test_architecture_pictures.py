import pytest
from lxml import etree

import gts
from tests.support import model_of


def texts(path):
    return {text.strip() for text in etree.parse(path).getroot().itertext()}


def test_links_are_the_flows_between_outermost_instances():
    model = model_of("""include "blocks.gts"; block B
        Source A[2]; block Line KOutOfN K; assertion K.in := any(owner.A.out); end
        hazard H = not Line.K.out; end""")
    assert [tuple(row) for row in model.draw().table().rows] == [
        ("A[1].out", "Line.K.in"),
        ("A[2].out", "Line.K.in"),
        ("Line.K.out", "H"),
    ]


@pytest.mark.parametrize("name", gts.examples())
def test_every_shipped_model_is_drawn(name, tmp_path):
    drawing = gts.load(gts.examples()[name]).draw()
    drawing.write(tmp_path / "a.svg")
    boxes = {text.partition(":")[0] for text in texts(tmp_path / "a.svg")}
    assert all(end in boxes or end.rpartition(".")[0] in boxes for _, end in drawing.table().rows)


def test_users_text_stays_text(tmp_path):
    model = model_of(r'include "blocks.gts"; block B Source S (description = "<b>&lt; \\N"); end')
    model.draw().write(tmp_path / "a.svg")
    assert r"<b>&lt; \N" in texts(tmp_path / "a.svg")
    model.draw().write(tmp_path / "a.drawio")
    (box,) = etree.parse(tmp_path / "a.drawio").xpath("//mxCell[@vertex]")
    assert "<b>&lt;" in box.get("value") and "html=1" not in box.get("style")
