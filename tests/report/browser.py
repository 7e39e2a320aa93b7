"""Headless Chromium, from the system's own packages: nothing is downloaded."""

import importlib.util
import shutil
from contextlib import contextmanager

BINARY = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
NEEDS = {
    "Chromium": BINARY,
    "chromedriver": DRIVER,
    "selenium": importlib.util.find_spec("selenium"),
}
MISSING = "; ".join(f"{name} is not installed" for name, found in NEEDS.items() if not found)


@contextmanager
def chromium():
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = BINARY
    # Its sandbox cannot start in a container, and it opens only pages that the tests wrote.
    for flag in "headless=new", "no-sandbox", "disable-dev-shm-usage", "window-size=1400,1000":
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")  # Offline, whatever it tries.
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        yield browser
