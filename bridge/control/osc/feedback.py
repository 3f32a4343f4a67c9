"""The session's state, as the values of outgoing addresses under ROOT."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from ....engine.analysis.tuner import TunerReading
from ....engine.music import note_name
from ....engine.settings import PARAMETERS, Settings
from ...live.clock.song_time import SongTime
from ...live.state import State
from ...presets.indices import BUILT_IN_ORDER, FIRST_USER_INDEX
from ..actions import SWITCHES, Switch
from .dispatcher import FADER, PARAM
from .packets import Values

View: TypeAlias = dict[str, Values]

STATE = "/state/"
NOTE, STATUS, PRESET = "/state/note", "/state/status", "/state/preset"
PITCH, LEVEL = "/state/pitch", "/state/level"
TUNER_NOTE, TUNER_CENTS = "/state/tuner/note", "/state/tuner/cents"
NEXT, SETLIST = "/state/next", "/state/setlist"
BEAT, CLOCK = "/state/beat", "/state/clock"
TEXT, CHOICE, LABEL, LAMP = "/state/text/", "/state/choice/", "/state/label/", "/state/lamp/"
BUILT_IN_SLOTS = range(len(BUILT_IN_ORDER))
USER_SLOTS = range(FIRST_USER_INDEX, FIRST_USER_INDEX + 20)
_NO_SONG = SongTime(is_running=False, bpm=0.0, bar=0, beat=0, metre="", source="")


class Feed(NamedTuple):
    tags: str
    help: str
    values: Callable[[State], Values]


def _switch_feed(name: str, switch: Switch) -> Feed:
    return Feed("i", f"1 while {name} is on, else 0.", lambda state: (int(switch.is_on(state)),))


def _song(state: State) -> SongTime:
    return state.song or _NO_SONG


def _clock_text(song: SongTime) -> str:
    tempo = f"{song.bpm:g} BPM   " if song.bpm else ""
    return f"{tempo}bar {song.bar}   beat {song.beat}" if song.bar else ""


# Each of these goes out as soon as it changes.
NEWS = {
    PRESET: Feed("s", "The preset's name.", lambda state: (state.preset.name,)),
    NEXT: Feed("s", "The set list's next, or nothing.", lambda state: (state.setlist.next_name,)),
    SETLIST: Feed("s", 'The place in it, such as "3 of 12".', lambda state: (state.setlist.place,)),
    STATUS: Feed("s", "The latest notice or refusal.", lambda state: (state.status.text,)),
    NOTE: Feed(
        "ii", "The note sent, and its velocity: 0 at release.", lambda state: tuple(state.note)
    ),
    "/state/note_name": Feed(
        "s",
        "That note's name, or nothing once it is released.",
        lambda state: (note_name(state.note.number) if state.note.velocity else "",),
    ),
    "/state/tempo": Feed("f", "The DAW's BPM, or 0.", lambda state: (float(_song(state).bpm),)),
    "/state/bar": Feed("i", "Its bar, from 1, or 0.", lambda state: (_song(state).bar,)),
    BEAT: Feed("i", "Its beat, likewise.", lambda state: (_song(state).beat,)),
    CLOCK: Feed("s", "Those three, as text.", lambda state: (_clock_text(_song(state)),)),
    **{switch.osc: _switch_feed(name, switch) for name, switch in SWITCHES.items()},
}
# The types and meaning of each address of `meter_view`.
METERS = {
    PITCH: ("fff", "Hz, cents from the nearest note, and confidence. All 0 with no pitch."),
    LEVEL: ("f", "The highest level since the last message, in dBFS."),
    TUNER_NOTE: ("s", "The note that a tuner would show, or nothing."),
    TUNER_CENTS: ("f", "Cents from that note, -50 to 50, with vibrato averaged out."),
}


def news_view(state: State) -> View:
    return {address: feed.values(state) for address, feed in NEWS.items()}


def meter_view(state: State, level_db: float, tuning: TunerReading | None) -> View:
    return {
        PITCH: (state.reading.hz, state.reading.cents, state.reading.confidence),
        LEVEL: (round(level_db, 1),),
        TUNER_NOTE: (note_name(tuning.note) if tuning else "",),
        TUNER_CENTS: (round(min(max(tuning.cents, -50.0), 50.0), 1) if tuning else 0.0,),
    }


def parameter_view(settings: Settings, drawn: Settings | None = None) -> View:
    """With `drawn`, only what differs from that."""
    view: View = {}
    for name, value in settings.as_dict().items():
        if drawn and getattr(drawn, name) == value:
            continue
        parameter = PARAMETERS[name]
        view[PARAM + name] = (int(value) if isinstance(value, bool) else value,)
        view[FADER + name] = (parameter.to_fader(value),)
        view[TEXT + name] = (parameter.show(value),)
        for index, choice in enumerate(parameter.choices):
            view[f"{CHOICE}{name}/{index}"] = (int(choice == value),)
    return view


def slot_view(state: State) -> View:
    names = {each.index: each.name for each in state.catalogue.presets} if state.catalogue else {}
    view: View = {}
    for index in (*BUILT_IN_SLOTS, *USER_SLOTS):
        view[f"{LABEL}{index}"] = (names.get(index, ""),)
        view[f"{LAMP}{index}"] = (int(index == state.preset.index),)
    return view
