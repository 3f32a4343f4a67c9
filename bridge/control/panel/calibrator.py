"""`pitchwire calibrate`, led from a page. Nothing changes until its result is saved."""

import asyncio
from functools import partial

from ....engine.settings import Settings
from ...errors import UserError
from ...live.ipc.background import in_background
from ...live.ipc.protocol import AudioReport
from ...live.session import Session
from ...presets import PresetLibrary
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

_PATIENCE_S = 5.0  # For an input that was lost to come back.


class Calibrator:
    def __init__(self, session: Session) -> None:
        self.view: dict[str, object] | None = None
        self._session = session
        self._task: asyncio.Task[None] | None = None
        self._found: tuple[Settings, str] | None = None  # With its description.

    def start(self) -> None:
        if self._task and not self._task.done() and not self._task.cancelling():
            return
        self._found = None
        self._task = asyncio.create_task(self._run())

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()
        self.view = self._found = None

    def save(self, name: str, overwrite: bool, origin: object) -> None:
        if not (self._found and self.view):
            raise UserError("There is no calibration to save.")
        session, (settings, description) = self._session, self._found
        library = PresetLibrary(session.preset_folder.parent)
        try:
            saved = library.save(name, settings, description=description, overwrite=overwrite)
        except UserError as error:
            self.view = self.view | {"problem": str(error)}
            return
        session.choose_preset(saved.name, origin)
        session.say(f'Saved the preset "{saved.name}", with the index {saved.index}.')
        self.view, self._found = {"stage": "saved"}, None

    async def _run(self) -> None:
        state = self._session.state
        base = state.preset.settings.changed(state.edits)
        try:
            sound = await self._listen()
            self.view = {"stage": "analysing"}
            found = await in_background(partial(_analyse, sound, base))
        except UserError as error:
            self.view = {"stage": "failed", "problem": str(error)}
            return
        self._found = found.settings, description_of(state.preset)
        self.view = {
            "stage": "found",
            "rows": found.rows,
            "warnings": found.warnings,
            "name": suggested_name(state.preset),
        }

    async def _listen(self) -> Sound:
        session, guide, has_heard = self._session, Guide(PLAYING_S), asyncio.Event()

        def on_audio(report: AudioReport) -> None:
            if stream := session.state.input:
                guide.on_audio(report, stream.rate_hz)
                has_heard.set()

        unsubscribe = session.audio_reports.subscribe(on_audio)
        try:
            while not guide.sound:
                self.view = {
                    "stage": "listening",
                    "steps": guide.steps,
                    "step": guide.step,
                    "progress": round(guide.progress, 3),
                }
                async with asyncio.timeout(_PATIENCE_S):
                    await has_heard.wait()
                has_heard.clear()
        except TimeoutError:
            raise UserError("No sound is coming in. Check Audio in, and try again.") from None
        finally:
            unsubscribe()
        return guide.sound


def _analyse(sound: Sound, base: Settings, _: Progress) -> CalibrationReport:
    load_engine()
    return report_on(sound, base, IN_THE_PANEL)
