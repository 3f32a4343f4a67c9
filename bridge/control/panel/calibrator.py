"""`pitchwire calibrate`, led from a page. Nothing changes until its result is saved."""

import asyncio
from functools import partial

from ....engine.parameter import Value
from ....engine.settings import Settings
from ...errors import UserError
from ...live.ipc.background import in_background
from ...live.ipc.protocol import AudioReport
from ...live.session import Session
from ...quick_start import load_engine
from ...tasks import Progress
from ..calibration.recording import Guide, Sound
from ..calibration.report import (
    IN_THE_PANEL,
    PLAYING_S,
    CalibrationReport,
    description_of,
    report_on,
    suggested_name,
)
from .note_feed import Mute

_PATIENCE_S = 5.0  # For an input that was lost to come back.
_NO_SOUND = "No sound is coming in. Check Audio in, and try again."
_MEASURED = ("gate_db", "lowest_note", "highest_note", "soft_db", "loud_db", "a4_hz")


class Calibrator:
    def __init__(self, session: Session, mute: Mute) -> None:
        self.view: dict[str, object] | None = None
        self._session = session
        self._mute = mute
        self._task: asyncio.Task[None] | None = None
        self._found: dict[str, Value] = {}

    def start(self) -> None:
        if self._task and not self._task.done() and not self._task.cancelling():
            return
        self._found = {}
        self._task = asyncio.create_task(self._run())

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()
        self.view, self._found = None, {}

    def save(self, name: str, overwrite: bool, origin: object) -> None:
        """What was measured, on top of the settings as they are by now."""
        if not self._found:
            raise UserError("There is no calibration to save.")
        session, preset = self._session, self._session.state.preset
        settings = preset.settings.changed(session.state.edits | self._found)
        description = None if overwrite else description_of(preset)  # It keeps its own.
        session.add_preset(name, settings, description, origin, overwrite=overwrite)
        self.cancel()

    async def _run(self) -> None:
        try:
            with self._mute.held():
                sound = await self._listen()
            self.view = {"stage": "analysing"}
            base = self._session.state.settings
            found = await in_background(partial(_analyse, sound, base))
        except UserError as error:
            self.view = {"stage": "failed", "problem": str(error)}
            return
        self._found = {name: getattr(found.settings, name) for name in _MEASURED}
        self.view = {
            "stage": "found",
            "rows": found.rows,
            "warnings": found.warnings,
            "name": suggested_name(self._session.state.preset),
        }

    async def _listen(self) -> Sound:
        session, guide, has_heard = self._session, Guide(PLAYING_S), asyncio.Event()

        def on_audio(report: AudioReport) -> None:
            if stream := session.state.input:
                guide.on_audio(report, stream.rate_hz)
                has_heard.set()

        with session.audio_reports.subscribed(on_audio):
            while not guide.sound:
                self.view = {
                    "stage": "listening",
                    "steps": guide.steps,
                    "step": guide.step,
                    "progress": round(guide.progress, 3),
                }
                try:
                    async with asyncio.timeout(_PATIENCE_S):
                        await has_heard.wait()
                except TimeoutError:
                    raise UserError(_NO_SOUND) from None
                has_heard.clear()
        return guide.sound


def _analyse(sound: Sound, base: Settings, _: Progress) -> CalibrationReport:
    load_engine()
    return report_on(sound, base, IN_THE_PANEL)
