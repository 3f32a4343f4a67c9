"""A lead sheet as MusicXML, which MuseScore, Sibelius, Dorico and Finale read."""

from typing import BinaryIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ....engine.notation.bars import PLAIN_VALUES, Symbol
from ....engine.notation.rhythm import QUARTER, beat_ticks
from ....engine.notation.sheet import Sheet, lead_sheet
from .export import NotesExport

_OPENING = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 3.1 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
"""
_NAMES = ("whole", "half", "quarter", "eighth", "16th", "32nd", "64th")
_TYPES = dict(zip(PLAIN_VALUES, _NAMES, strict=True))
_ACCIDENTALS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}


class MusicXmlExport(NotesExport):
    def finish(self, duration_s: float) -> None:
        given = self._heading
        sheet = lead_sheet(self._notes, given.grid, given.settings, given.preset, given.quantize)
        write_musicxml(self._file, sheet, given.title)


def write_musicxml(file: BinaryIO, sheet: Sheet, title: str) -> None:
    score = Element("score-partwise", version="3.1")
    _add(score, "work", work_title=title)
    _add(_add(score, "identification"), "encoding", software="pitchwire")
    _add_instrument(_add(score, "part-list"), sheet)
    part = SubElement(score, "part", id="P1")
    has_pickup = sheet.bars[0][0].start > 0
    for index, symbols in enumerate(sheet.bars):
        measure = SubElement(part, "measure", number=str(index + (not has_pickup)))
        if index == 0:
            measure.attrib |= {"implicit": "yes"} if has_pickup else {}
            _add_signatures(measure, sheet)
            _add_tempo(measure, sheet)
        alters: dict[tuple[str, int], int] = {}
        for symbol, beam in zip(symbols, _beams(symbols, sheet), strict=True):
            _add_symbol(measure, symbol, beam, sheet, alters)
    _add(part[-1], "barline", bar_style="light-heavy").set("location", "right")
    indent(score)
    file.write(f"{_OPENING}{tostring(score, 'unicode')}\n".encode())


def _add(parent: Element, tag: str, **children: object) -> Element:
    """An element, with one inside it for each text. Their names have hyphens for underscores."""
    element = SubElement(parent, tag)
    _fill(element, **children)
    return element


def _fill(element: Element, **children: object) -> None:
    for name, text in children.items():
        if text is not None:
            SubElement(element, name.replace("_", "-")).text = str(text)


def _add_instrument(parts: Element, sheet: Sheet) -> None:
    name, program, _ = sheet.instrument
    part = _add(parts, "score-part", part_name=name)
    part.set("id", "P1")
    _add(part, "score-instrument", instrument_name=name).set("id", "I1")
    if program:
        _add(part, "midi-instrument", midi_channel=1, midi_program=program).set("id", "I1")


def _add_signatures(measure: Element, sheet: Sheet) -> None:
    attributes, clef = _add(measure, "attributes", divisions=QUARTER), sheet.clef
    _add(attributes, "key", fifths=sheet.key.sharps, mode=("major", "minor")[sheet.key.is_minor])
    _add(attributes, "time", beats=sheet.metre.count, beat_type=sheet.metre.unit)
    _add(
        attributes, "clef", sign=clef.sign, line=clef.line, clef_octave_change=clef.octaves or None
    )


def _add_tempo(measure: Element, sheet: Sheet) -> None:
    direction = SubElement(measure, "direction", placement="above")
    if sheet.is_swung:
        _add(direction, "direction-type", words="Swing ")
    is_dotted = sheet.metre.pulse_beats == 1.5
    _add(
        _add(direction, "direction-type"),
        "metronome",
        beat_unit="quarter",
        beat_unit_dot="" if is_dotted else None,
        per_minute=round(sheet.bpm / (1.5 if is_dotted else 1)),
    )
    SubElement(direction, "sound", tempo=f"{round(sheet.bpm, 2):g}")


def _add_symbol(
    measure: Element,
    symbol: Symbol,
    beam: str | None,
    sheet: Sheet,
    alters: dict[tuple[str, int], int],
) -> None:
    """`alters` holds the accidentals that stand in the bar so far."""
    note, accidental = _add(measure, "note"), None
    if not symbol.length:
        SubElement(note, "grace", slash="yes")
    if symbol.note is not None:
        letter, alter, octave = sheet.pitches[symbol.note]
        _add(note, "pitch", step=letter, alter=alter or None, octave=octave)
        standing = alters.get((letter, octave), sheet.key.alter_of(letter))
        if alter != standing and not symbol.is_tied_back:
            accidental, alters[letter, octave] = _ACCIDENTALS[alter], alter
    elif symbol.length == QUARTER * sheet.metre.bar_beats:
        SubElement(note, "rest", measure="yes")
        _fill(note, duration=symbol.length, voice=1)
        return
    else:
        _add(note, "rest")
    _fill(note, duration=symbol.length or None)
    ties = ["stop"] * symbol.is_tied_back + ["start"] * symbol.is_tied_on
    note.extend(Element("tie", type=each) for each in ties)
    value = symbol.value or QUARTER // 2
    dot = None if value in _TYPES else ""
    _fill(note, voice=1, type=_TYPES.get(value) or _TYPES[value * 2 // 3])
    _fill(note, dot=dot, accidental=accidental)
    marks = [Element("tied", type=each) for each in ties]
    if symbol.is_triplet:
        _add(note, "time-modification", actual_notes=3, normal_notes=2, normal_type="eighth")
        edges = {"start": symbol.start, "stop": symbol.start + symbol.length}
        marks += (Element("tuplet", type=name) for name, at in edges.items() if at % QUARTER == 0)
    if beam:
        SubElement(note, "beam", number="1").text = beam
    if marks:
        _add(note, "notations").extend(marks)


def _beams(symbols: list[Symbol], sheet: Sheet) -> list[str | None]:
    """Neighbours that have flags are joined within a beat."""
    beat = max(beat_ticks(sheet.metre), QUARTER * (not sheet.metre.is_compound))
    groups = [
        each.start // beat if each.note is not None and 0 < each.value < QUARTER else None
        for each in symbols
    ]
    kinds = {(False, True): "begin", (True, True): "continue", (True, False): "end"}
    return [
        None if group is None else kinds.get((before == group, after == group))
        for before, group, after in zip([None, *groups], groups, [*groups[1:], None], strict=False)
    ]
