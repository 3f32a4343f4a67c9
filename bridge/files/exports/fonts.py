"""Fonts in which a picture can show a title in any script. It needs matplotlib."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_FONT = "DejaVu Sans"  # It comes with matplotlib.


def fonts_for(text: str) -> list[str]:
    """The usual font, then installed ones that have the letters which it lacks."""
    families = [_FONT]
    lacking = _lacking(font_manager.findfont(_FONT), set(text))
    for font in font_manager.fontManager.ttflist:
        if lacking and not font.name.startswith("Last Resort"):  # Its every letter is a box.
            still_lacking = _lacking(font.fname, lacking)
            if still_lacking != lacking:
                families.append(font.name)
                lacking = still_lacking
    return families


def _lacking(font_path: str, letters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError):  # The font may have been removed since it was listed.
        font = FT2Font(font_path)
        return {letter for letter in letters if not font.get_char_index(ord(letter))}
    return letters
