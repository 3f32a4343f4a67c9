"""Seeded fuzzing of all that pitchwire itself parses. Each target may refuse, and nothing else."""

import json
import random
import re
import signal
import struct
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

from pitchwire.bridge.control.osc import feedback
from pitchwire.bridge.control.osc.dispatcher import COMMANDS, ROOT, Dispatcher
from pitchwire.bridge.control.osc.packets import pack, unpack
from pitchwire.bridge.control.panel.access_control import AccessControl
from pitchwire.bridge.control.panel.note_feed import Mute
from pitchwire.bridge.control.panel.page import Page, Shared
from pitchwire.bridge.control.panel.setup import Setup
from pitchwire.bridge.control.panel.uploads import Uploads
from pitchwire.bridge.errors import UserError
from pitchwire.bridge.live.last_run.state_file import StateFile
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.takes import wave_file
from pitchwire.bridge.takes.chunk import to_pcm
from pitchwire.bridge.takes.finishing import finish
from pitchwire.bridge.takes.folder import AUDIO, JOURNAL
from pitchwire.engine.settings import PARAMETERS

from . import sounds
from .osc_stage import bundle
from .take_rig import Take

CASE_CPU_S = 5  # For one input. A hang takes for ever, and anything else a small part of this.
_CASES_PER_FOLDER = 100
_WORDS = ["", " ", "voice", "E2", "C#-1", "mpe", "on", "nan", "1e999", "-0", "../x", "a.toml", "~"]
_WORDS += ["\0", "\ud800", "\u0663", "\u00b2", "\U0001f3b5", "9" * 5000, "x" * 300, "con", "case"]
_NUMBERS = [0, 1, -1, 2, 64, 127, 128, 0.5, 1e-320, 1e38, 2**31 - 1, 2**63, 10**400, True, False]
_NUMBERS += [float("nan"), float("inf"), float("-inf")]
_SPLICES = [b"\0", b"\xff", b"\n", b'"', b"=", b"[" * 1500, b"{", b"-", b"\xef\xbb\xbf", b"9" * 30]
_SPLICES += [b"\xff\xff\xff\xfc", b"\x7f\xff\xff\xff", b"#bundle\0", b"\\u0000", b"\\ud800", b"."]


def _value(rng, depth=0):
    kind = rng.random()
    if kind < 0.1 and depth < 2:
        return rng.choice([None, [_value(rng, depth + 1)], {"a": _value(rng, depth + 1)}])
    return rng.choice(_WORDS if kind < 0.4 else _NUMBERS if kind < 0.8 else range(-5, 130))


def _name(rng, *others):
    return rng.choice(others if others and rng.random() < 0.3 else list(PARAMETERS))


def _mutated(rng, data):
    """Half stay as they are, so that the parts behind the parser are reached too."""
    data = bytearray(data)
    for _ in range(rng.choice([0, 0, 0, 1, 2, 8])):
        at, length = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 4, len(data)])
        data[at : at + length] = rng.choice(
            [b"", rng.randbytes(min(length, 8)), rng.choice(_SPLICES), data[at : at + 40] * 2]
        )
    return bytes(data)


def _toml(value):
    text = json.dumps(value).replace("NaN", "nan").replace("Infinity", "inf")
    return re.sub(r'\{"a": ', "{a = ", text)


def _session(folder):
    library = PresetLibrary(folder)
    return Session(library.find("default"), library)


def _osc(folder):
    session = _session(folder)
    dispatcher = Dispatcher(session, lambda what, error: session.say(f"{what} {error}"))

    def text(words):
        data = words.encode(errors="surrogatepass")
        return data + bytes(4 - len(data) % 4)

    def message(rng):
        address = rng.choice([*COMMANDS, *[rng.choice(["/param/", "/fader/"]) + _name(rng)] * 12])
        tags = "".join(rng.choices("iffhdssTFNIb[,", k=rng.choice([0, 1, 1, 1, 2])))
        real = float(rng.choice([each for each in _NUMBERS if each != 10**400]))
        bodies = {"i": struct.pack(">i", rng.randint(-5, 130)), "h": rng.randbytes(8)}
        bodies |= {"f": struct.pack(">f", real), "d": struct.pack(">d", real), "b": bytes(4)}
        bodies["s"] = text(rng.choice(_WORDS))
        return text(ROOT + address) + text(f",{tags}") + b"".join(bodies.get(t, b"") for t in tags)

    def make(rng):
        return rng.choice([message(rng), bundle(message(rng), bundle(message(rng)))])

    def take(data):
        for address, arguments in unpack(data):
            dispatcher.dispatch(address.removeprefix(ROOT), arguments, None)
        dispatcher.flush()
        replies = feedback.news_view(session.state)
        replies |= feedback.parameter_view(session.state.settings)
        assert all(len(pack(*reply)) < 1400 for reply in replies.items())

    return make, take


def _panel(folder):
    session = _session(folder)
    access = AccessControl(0)
    access.socket.close()
    setup = Setup(session, access, is_local=True, is_demo=False)
    page = Page(Shared(session, {}, Uploads(session), Mute(), None), setup, None)
    session.set_setlist(["voice", "cello", "voice"])
    verbs = ["preset", "step", "save", "bypass", "record", "capture", "panic", "input", "output"]
    verbs += ["song", "add_song", "move_song", "remove_song", "remove_conversion", "find_key"]

    def make(rng):
        other = [rng.choice(verbs), _value(rng), rng.choice([True, False])][: rng.randint(1, 3)]
        daw = ["daw", rng.choice(["metre", "clock_offset_ms"]), _value(rng)]
        setting = ["set", _name(rng, *_WORDS), _value(rng)]
        return json.dumps(rng.choice([setting, setting, other, other, daw])).encode()

    def take(data):
        page._dispatch(data)
        json.dumps(page._update(), allow_nan=False)  # A browser reads no NaN.

    return make, take


def _presets(folder):
    library = PresetLibrary(folder)
    library.user_folder.mkdir()

    def make(rng):
        names = (_name(rng, "format", "extends", "description") for _ in range(rng.randint(1, 3)))
        lines = (f"{name} = {rng.choice([_toml, _toml, str])(_value(rng))}\n" for name in names)
        return "".join(lines).encode(rng.choice(["utf-8"] * 5 + ["utf-16"]), "replace")

    def take(data):
        (library.user_folder / "case.toml").write_bytes(data)
        preset = library.find("case")
        assert library.save("copy", preset.settings, overwrite=True).settings == preset.settings

    return make, take


def _state(folder):
    def make(rng):
        device = rng.choice(["input", "input_channel", "midi_api", "midi_out", "midi_in"])
        values = [_toml(rng.choice([usual, usual, _value(rng)])) for usual in (1, "voice", 1, "x")]
        text = "format = {}\npreset = {}\n[edits]\n{name} = {}\n[devices]\n{device} = {}\n"
        return text.format(*values, name=_name(rng), device=device).encode()

    def take(data):
        (folder / "state.toml").write_bytes(data)
        file = StateFile(folder / "state.toml")
        file.write(file.read())

    return make, take


def _journal(folder):
    audio = wave_file.header(16_000) + to_pcm(sounds.tone(60, 0.1, 16_000))

    def line(rng):
        at = rng.choice([rng.randrange(1700), rng.randrange(1700), _value(rng)])
        midi = bytes([rng.randrange(0x80, 0x100), rng.randrange(140), rng.randrange(140)]).hex()
        content = {
            "midi": rng.choice([midi, midi, midi[:4], _value(rng)]),
            "change": {_name(rng, "preset", "bypass", *_WORDS): _value(rng)},
            "gap": _value(rng),
        }
        kind = rng.choice(list(content))
        return [kind, at, content[kind]]

    def make(rng):
        heading = ["take", *(rng.choice([x, x, _value(rng)]) for x in (1, 16_000, "2026-03-01"))]
        lines = [heading, *(line(rng) for _ in range(rng.randrange(12)))]
        return "".join(f"{json.dumps(each)}\n" for each in lines).encode()

    def take(data):
        take = Path(tempfile.mkdtemp(dir=folder))
        (take / JOURNAL).write_bytes(data)
        (take / AUDIO).write_bytes(audio)
        finish(take)
        assert Take(take).length_s == 0.1

    return make, take


TARGETS = {"osc": _osc, "panel": _panel, "presets": _presets, "state": _state, "journal": _journal}


def fuzz(target, seed):
    """Try one batch of inputs. It returns how many were tried, and how many were not refused."""
    rng, accepted = random.Random(seed), 0
    with tempfile.TemporaryDirectory() as folder:
        make, take = TARGETS[target](Path(folder))
        if target == "journal":
            take(b"")  # The engine may have to be compiled, which is no hang.
        for _ in range(_CASES_PER_FOLDER):
            with _watched(target, seed, data := _mutated(rng, make(rng))), suppress(UserError):
                take(data)
                accepted += 1
    return _CASES_PER_FOLDER, accepted


@contextmanager
def _watched(target, seed, data):
    def give_up(*_):
        raise AssertionError(f"It took more than {CASE_CPU_S} s of CPU time.")

    before = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, CASE_CPU_S)
    try:
        yield
    except Exception as error:
        error.add_note(f"Target {target}, seed {seed}, input {data!r:.600}")
        raise
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)
