"""Draw the launchers' icons from the panel's, with Chromium: `python -m docs.generate.icons`."""

import io
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from pitchwire.bridge.app.launchers.command import ICONS, NAME
from pitchwire.bridge.control import panel

_DRAWING = Path(panel.__file__).with_name("static") / "icon.svg"
_SIDE = 1024
_MACOS_MARGIN = 100  # Its icons stand clear of their edges.


def main() -> None:
    icon, smooth = _drawn(), Image.Resampling.LANCZOS
    icon.resize((256, 256), smooth).save(ICONS / f"{NAME}.png", optimize=True)
    icon.save(ICONS / f"{NAME}.ico", sizes=[(side, side) for side in (16, 32, 48, 256)])
    framed, inner = Image.new("RGBA", icon.size), _SIDE - 2 * _MACOS_MARGIN
    framed.paste(icon.resize((inner, inner), smooth), (_MACOS_MARGIN, _MACOS_MARGIN))
    framed.save(ICONS / f"{NAME}.icns")


def _drawn() -> Image.Image:
    chromium = shutil.which("chromium") or sys.exit("This needs chromium on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": _SIDE, "height": _SIDE})
        page.set_content(f'<body style="margin: 0">{_DRAWING.read_text("utf-8")}')
        return Image.open(io.BytesIO(page.screenshot(omit_background=True)))


if __name__ == "__main__":
    main()
