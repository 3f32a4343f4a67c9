"""Draw the launchers' icons from the panel's: `python -m tests.support.app_icons`."""

import io
from pathlib import Path

from PIL import Image

from pitchwire.bridge.app.launchers.command import ICONS, NAME
from pitchwire.bridge.control import panel
from tests.support.panel_rig import chromium

SIDE = 1024
MACOS_MARGIN = 100  # Its icons stand clear of their edges.


def main():
    drawing = next(Path(panel.__file__).parent.rglob("icon.svg")).read_text("utf-8")
    with chromium() as browser:
        page = browser.new_page(viewport={"width": SIDE, "height": SIDE})
        page.set_content(f'<body style="margin: 0">{drawing}')
        icon = Image.open(io.BytesIO(page.screenshot(omit_background=True)))
    icon.resize((256, 256), Image.LANCZOS).save(ICONS / f"{NAME}.png", optimize=True)
    icon.save(ICONS / f"{NAME}.ico", sizes=[(side, side) for side in (16, 32, 48, 256)])
    framed = Image.new("RGBA", icon.size)
    framed.paste(icon.resize((SIDE - 2 * MACOS_MARGIN,) * 2, Image.LANCZOS), (MACOS_MARGIN,) * 2)
    framed.save(ICONS / f"{NAME}.icns")


if __name__ == "__main__":
    main()
