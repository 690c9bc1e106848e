"""Photograph a served page: python -m tools.screenshot URL FILE [WIDTHxHEIGHT] [full]"""

import sys

from tools.harness import chromium


def main(url: str, file: str, size: str = "1366x768", extent: str = "") -> None:
    width, height = map(int, size.split("x"))
    with chromium() as browser:
        page = browser.new_page(viewport={"width": width, "height": height})
        page.on("console", lambda message: print(message.type, message.text, file=sys.stderr))
        page.on("pageerror", lambda error: print(error, file=sys.stderr))
        page.goto(url, wait_until="networkidle")
        page.wait_for_selector("main > *")
        page.wait_for_timeout(1500)
        page.screenshot(path=file, full_page=extent == "full")


if __name__ == "__main__":
    main(*sys.argv[1:])
