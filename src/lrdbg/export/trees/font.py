"""The font of a picture. It comes with lrdbg and goes into the file, so a picture looks the same everywhere."""

from collections.abc import Sequence
from functools import cache
from io import BytesIO
from typing import Any

from fontTools.fontBuilder import FontBuilder  # type: ignore[import-untyped]
from fontTools.pens.cu2quPen import Cu2QuPen  # type: ignore[import-untyped]
from fontTools.pens.ttGlyphPen import TTGlyphPen  # type: ignore[import-untyped]
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]
from pylopdf_fonts_zh_cn import sans_path

EM = 1000
ASCENT, DESCENT = 880, -120
NAME = "lrdbg-tree"
_STAND_IN = "□"
_NOTICE = 0, 13
"""The name table's copyright and licence, which go wherever the outlines go."""


class Font:
    """Noto Sans SC: Latin, Greek, Cyrillic, arrows, kana and Chinese. Any other character is drawn as a box."""

    def __init__(self) -> None:
        self._font = TTFont(BytesIO(sans_path().read_bytes()), lazy=True)
        self._names: dict[int, str] = self._font.getBestCmap()
        self._glyphs = self._font.getGlyphSet()

    def has(self, character: str) -> bool:
        return ord(character) in self._names

    def advance(self, character: str) -> int:
        return int(self._glyph(character).width)

    def subset(self, characters: Sequence[str]) -> bytes:
        """A TrueType font in which glyph n + 1 is character n."""
        names = [".notdef", *(f"u{ord(character):04X}" for character in characters)]
        drawn = dict(zip(names, [_STAND_IN, *characters], strict=True))
        outlines = {name: self._outline(character) for name, character in drawn.items()}
        builder = FontBuilder(EM, isTTF=True)
        builder.font.recalcTimestamp = False
        builder.updateHead(created=self._font["head"].created, modified=self._font["head"].modified)
        builder.setupGlyphOrder(names)
        builder.setupCharacterMap({ord(drawn[name]): name for name in names[1:]})
        builder.setupGlyf(outlines)
        builder.setupHorizontalMetrics({name: (self.advance(drawn[name]), outlines[name].xMin) for name in names})
        builder.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
        notices: dict[int | str, str] = {number: self._font["name"].getDebugName(number) for number in _NOTICE}
        builder.setupNameTable({"familyName": NAME, "styleName": "Regular", "psName": NAME, **notices}, mac=False)
        builder.setupOS2(
            sTypoAscender=ASCENT, sTypoDescender=DESCENT, usWinAscent=ASCENT, usWinDescent=-DESCENT, fsType=0
        )
        builder.setupPost(keepGlyphNames=False)
        builder.save(file := BytesIO())
        return file.getvalue()

    def _glyph(self, character: str) -> Any:
        return self._glyphs[self._names[ord(character if self.has(character) else _STAND_IN)]]

    def _outline(self, character: str) -> Any:
        pen = TTGlyphPen(None)
        self._glyph(character).draw(Cu2QuPen(pen, max_err=1, reverse_direction=True))
        return pen.glyph()


@cache
def the_font() -> Font:
    return Font()
