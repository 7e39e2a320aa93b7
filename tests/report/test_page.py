"""The page in a real browser."""

import json

import pytest

from tests.report.browser import MISSING, chromium
from tests.report.samples import HOSTILE, RATES, plant

pytestmark = pytest.mark.skipif(bool(MISSING), reason=MISSING)


def texts(browser, selector):
    """Of the elements that are not hidden."""
    script = "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
    return browser.execute_script(f"{script}.map(e => e.textContent)", selector)


def press(browser, part, label):
    browser.find_element(
        "xpath", f"//*[@id='{part}']//*[self::button or self::th][.='{label}']"
    ).click()


def width(browser, selector):
    script = "return document.querySelector(arguments[0]).getBoundingClientRect().width"
    return browser.execute_script(script, selector)


def sorts_and_filters(browser):
    pumps = [f"Pump[{i}].failure" for i in range(1, 13)]
    by_rate = [
        name for _, name in sorted(zip([*RATES, 2e-6], [*pumps, "Power.failure"], strict=True))
    ]
    events = "#cutsets-2 td:last-child"
    press(browser, "cutsets-2", "probability")
    assert texts(browser, events) == by_rate
    press(browser, "cutsets-2", "probability")
    assert texts(browser, events) == by_rate[::-1]
    press(browser, "assumptions-1", "law")  # Text, such as exponential(9e-05).
    by_law = texts(browser, "#assumptions-1 td:first-child")
    assert [name for name in by_law if name in by_rate] == by_rate
    press(browser, "cutsets-2", "events")
    assert texts(browser, events) == ["Power.failure", *pumps]
    browser.find_element("css selector", "#cutsets-2 input").send_keys("p[1")
    assert texts(browser, events) == [pumps[0], *pumps[9:]]
    assert texts(browser, "#cutsets-2 output")[0].startswith("4 of 13 rows")


def folds_and_zooms(browser):
    nodes = "#trees-2 .node"
    press(browser, "trees-2", "Unfold all")
    unfolded = len(texts(browser, nodes))
    press(browser, "trees-2", "Fold all")
    assert 1 < len(texts(browser, nodes)) < unfolded
    browser.find_element("css selector", "#trees-2 summary").click()
    assert len(texts(browser, nodes)) == 1
    for part, content in ("trees-2", ".node"), ("architecture-1", ".picture"):
        before = width(browser, f"#{part} {content}")
        press(browser, part, "Zoom in")
        assert width(browser, f"#{part} {content}") == pytest.approx(1.4 * before, abs=1)


def keeps_text_as_text(browser):
    assert texts(browser, ".description") == [HOSTILE]
    assert HOSTILE in texts(browser, "#fmea td")
    assert any("</script>" in text for text in texts(browser, "#architecture svg text"))
    assert browser.execute_script("return [document.images.length, document.scripts.length]") == [
        0,
        1,
    ]


def prints_everything_without_scripts(browser):
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    browser.refresh()
    assert texts(browser, "button") == []
    everything = browser.find_elements("css selector", "tr, .node")
    assert len(texts(browser, "tr, .node")) == len(everything)


def test_the_page_works_and_asks_for_nothing(tmp_path):
    """One test, since each process that shared them out would start a browser of its own."""
    (path := tmp_path / "report.html").write_text(plant()[1], encoding="utf-8")
    with chromium() as browser:
        browser.get(path.as_uri())
        sorts_and_filters(browser)
        folds_and_zooms(browser)
        keeps_text_as_text(browser)
        prints_everything_without_scripts(browser)
        assert browser.get_log("browser") == []
        log = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    sent = [event["params"] for event in log if event["method"] == "Network.requestWillBeSent"]
    own = [request for request in sent if request["documentURL"] == path.as_uri()]
    assert {request["request"]["url"] for request in own} == {path.as_uri()}
